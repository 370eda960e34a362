"""BEY Figure 7 and Table 4: three cultures on three kinds of network, with eight agents."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from envykit.generators.random_instances import random_network
from envykit.papers.experiments.all_allocations import largest_rank_gaps
from envykit.papers.experiments.experiment import Experiment, Outcome
from envykit.papers.experiments.statistics import Estimate, estimate, printed

_TRIALS = 1000
#: The share of yes, where the prose on Figure 7 puts a number to it, and Table 4's mean count.
_PUBLISHED = {
    "homophily impartial": (None, "4.26"),
    "homophily single-peaked": (None, "0"),
    "homophily uniform-peak": (None, "1.5"),
    "heterophily impartial": ("~0.3", "9.86"),
    "heterophily single-peaked": ("~0.4", "267.08"),
    "heterophily uniform-peak": ("~0.6", "146.40"),
    "barabasi-albert impartial": ("~0.8", "7131.24"),
    "barabasi-albert single-peaked": ("~0.3", "18006.51"),
    "barabasi-albert uniform-peak": ("~0.5", "11744.64"),
}


def _trial(rng: Random, setting: str, time_limit: float | None) -> Outcome:
    graph, culture = setting.split()
    instance = random_network(rng, 8, graph=graph, culture=culture)
    return {"count": int((largest_rank_gaps(instance) == 0).sum())}


def _summarise(setting: str, outcomes: Sequence[Outcome]) -> Iterator[Estimate]:
    share, mean = _PUBLISHED[setting]
    counts = [outcome["count"] for outcome in outcomes]
    positive = [count for count in counts if count]
    figure = None if share is None else printed(share, _TRIALS)
    yield estimate("lef", setting, [count > 0 for count in counts], figure)
    yield estimate(
        "lef allocations, where any",
        setting,
        positive,
        printed(mean, _TRIALS),
        share_counted=len(positive) / len(counts),
    )


LEF_NETWORKS = Experiment(
    "lef-networks",
    "BEY Figure 7 and Table 4: 8 agents, by network and culture",
    "network and culture",
    tuple(_PUBLISHED),
    _TRIALS,
    _trial,
    _summarise,
)
