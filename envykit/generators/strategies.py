"""Hypothesis strategies for small instances of every model and source problem."""

from __future__ import annotations

from envykit.generators.small import small_problem
from envykit.problems import Problem
from envykit.problems.questions import find_question, questions_of
from envykit.reductions.registry import ReductionLike, configured

try:
    from hypothesis import strategies as st
except ImportError:
    raise ImportError("the strategies need Hypothesis: pip install hypothesis") from None

__all__ = ["instances", "sources"]


def instances(model: str, question: str | None = None) -> st.SearchStrategy[Problem]:
    """Instances of house, network, sharing, congestion, graph, formula or x3c, with a question."""
    names = [find_question(model, question).name] if question else list(questions_of(model))
    return st.builds(small_problem, st.randoms(), st.just(model), st.sampled_from(names))


def sources(reduction: ReductionLike) -> st.SearchStrategy[Problem]:
    """Sources that meet a reduction's promise."""
    ready = configured(reduction, 0, False, {})
    # Seeded generators, since a sampler may draw again and again until it succeeds.
    drawn = st.randoms(use_true_random=True).map(lambda rng: ready.sample(rng, ready.sample_size))
    posed = drawn.map(lambda source: source.asking(ready.source))
    return posed.filter(lambda source: ready.unmet_promise(source) is None)
