"""BEY Table 3: eight agents with impartial rankings, on random regular graphs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from envykit.generators.random_instances import random_network
from envykit.papers.experiments.all_allocations import largest_rank_gaps
from envykit.papers.experiments.experiment import Experiment, Outcome, is_yes, least_cost
from envykit.papers.experiments.statistics import Estimate, estimate, printed
from envykit.solving.answering import solve

_TRIALS = 1000
# The paper defines MMPE in two ways, so both are set beside its one row.
_MMPE = "0 0.28 0.83 1.19 1.42 1.69 1.91"
_PUBLISHED = {
    "lef": "1 0.72 0.22 0.05 0.02 <0.01 <0.01",
    "location-lef": "1 1 1 0.92 0.49 0.07 <0.01",
    "envious": "0 0.28 0.93 1.52 1.95 2.44 2.78",
    "non-envy": "1 0.99 0.99 0.99 0.98 0.98 0.98",
    "MMPE as agents envied": _MMPE,
    "MMPE as rank gap": _MMPE,
}


def _trial(rng: Random, degree: str, time_limit: float | None) -> Outcome:
    instance = random_network(rng, 8, int(degree))
    envious = least_cost(solve(instance, "envious", time_limit=time_limit))
    if envious == 0:
        # A locally envy-free allocation is optimal for every other measure too.
        return dict(zip(_PUBLISHED, [True, True, 0, 1.0, 0, 0], strict=True))
    gaps = solve(instance, "envy-degree", time_limit=time_limit)
    return {
        "lef": None if envious is None else False,
        "location-lef": is_yes(solve(instance, "location-lef", time_limit=time_limit)),
        "envious": envious,
        "non-envy": float(gaps.non_envy or 0) if gaps.answer == "optimal" else None,
        "MMPE as agents envied": least_cost(solve(instance, "max-envy", time_limit=time_limit)),
        "MMPE as rank gap": int(largest_rank_gaps(instance).min()),
    }


def _summarise(degree: str, outcomes: Sequence[Outcome]) -> Iterator[Estimate]:
    for measure, row in _PUBLISHED.items():
        figure = printed(row.split()[int(degree) - 1], _TRIALS)
        yield estimate(measure, degree, [outcome[measure] for outcome in outcomes], figure)


LEF_DEGREE = Experiment(
    "lef-degree",
    "BEY Table 3: 8 agents on regular graphs",
    "degree",
    tuple("1234567"),
    _TRIALS,
    _trial,
    _summarise,
)
