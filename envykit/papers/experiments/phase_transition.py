"""The share of yes and the SAT solver's effort for lef, as the network gets denser."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from envykit.generators.random_instances import random_network
from envykit.papers.experiments.experiment import Experiment, Outcome, is_yes
from envykit.papers.experiments.statistics import Estimate, estimate
from envykit.solving.answering import solve

_AGENTS = 40


def _trial(rng: Random, degree: str, time_limit: float | None) -> Outcome:
    instance = random_network(rng, _AGENTS, int(degree))
    result = solve(instance, "lef", method="sat", time_limit=time_limit)
    return {"lef": is_yes(result), "conflicts": result.conflicts}


def _summarise(degree: str, outcomes: Sequence[Outcome]) -> Iterator[Estimate]:
    for measure in ("lef", "conflicts"):
        yield estimate(measure, degree, [outcome[measure] for outcome in outcomes])


PHASE_TRANSITION = Experiment(
    "phase-transition",
    f"Local envy-freeness against density: {_AGENTS} agents on regular graphs",
    "degree",
    tuple(map(str, range(5, 18))),
    50,
    _trial,
    _summarise,
)
