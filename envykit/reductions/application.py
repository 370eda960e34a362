"""One reduction applied to one source."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within
from envykit.problems import QUESTIONS, Instance, Solution, Witness, as_problem
from envykit.problems.questions import CLASSES
from envykit.reductions.base import Reduction
from envykit.reductions.sizes import evaluated, expression

SOURCE_MODELS = {q.name: q.model for q in QUESTIONS if CLASSES[q].solution_key == "witness"}


class Application:
    def __init__(self, reduction: Reduction, source: Any, k: int | None = None) -> None:
        problem, model = as_problem(source), SOURCE_MODELS[reduction.source]
        if problem.model != model:
            raise InputError(
                f"{reduction.name} starts from a {model}, not a {problem.model} instance"
            )
        if k is not None and model != "graph":
            raise InputError(f"{reduction.name} takes no k", "k")
        self.reduction, self.source = reduction, problem.asking(reduction.source, k)
        if (condition := reduction.unmet_promise(self.source)) is not None:
            raise InputError(f"{reduction.name} does not apply: {condition}", "promise")
        self.padding = reduction.pad(self.source)
        self.padded = self.padding.source

    @cached_property
    def predicted_sizes(self) -> dict[str, int]:
        if not self.reduction.sizes:
            return {}
        source = self.padded.asking(self.reduction.source)
        known = dict(self.reduction.options) | source.measures()
        known |= self.reduction.measures(source)
        return {key: evaluated(formula, known) for key, formula in self.reduction.sizes.items()}

    @cached_property
    def target(self) -> Instance:
        sizes = self.predicted_sizes
        agents, items = (sizes.get(key) for key in ("agents", "items"))
        if isinstance(agents, int) and isinstance(items, int):
            require_instance_within(agents, items, "the target")
        built = self.reduction.build(self.padded)
        if not isinstance(built, Instance):
            raise TypeError(f"build must return an instance, not {type(built).__name__}")
        posed = built.asking()
        if posed.is_cost and posed.bound is None:
            raise TypeError(f"build asks {posed.question}, so it must also give a bound")
        return posed

    def forward(self, witness: Witness) -> Solution:
        mapped = self.reduction.forward(self.padded, self.padding.forward(witness))
        return self.target.as_solution(mapped)

    def backward(self, solution: Solution) -> Witness:
        return self.padding.backward(list(self.reduction.backward(self.padded, solution)))


def size_formulas(reduction: Reduction) -> dict[str, Any]:
    return {key: expression(formula) for key, formula in reduction.sizes.items()}
