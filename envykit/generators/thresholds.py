"""For each model, a density at which about half of the random instances are yes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from random import Random
from typing import NamedTuple

from envykit.errors import InputError
from envykit.generators.random_instances import (
    random_congestion,
    random_network,
    random_sharing,
    ranked_house,
)
from envykit.problems import Instance


class Threshold(NamedTuple):
    summary: str
    #: What the density counts.
    knob: str
    draw: Callable[[Random, int, float], Instance]
    #: Agents to density, from `python -m benchmarks.hardness thresholds`.
    measured: Mapping[int, float]
    #: Whether yes becomes more common as the density grows.
    rises: bool

    def density(self, agents: int) -> float:
        """Linear between the measured sizes, and along the last two beyond them."""
        sizes = sorted(self.measured)
        if agents < sizes[0]:
            raise InputError(f"the threshold is measured from {sizes[0]} agents up", "agents")
        high = next((size for size in sizes[1:] if size >= agents), sizes[-1])
        low = sizes[sizes.index(high) - 1]
        slope = (self.measured[high] - self.measured[low]) / (high - low)
        return round(self.measured[low] + slope * (agents - low), 2)


def _whole(rng: Random, mean: float) -> int:
    return int(mean) + (rng.random() < mean % 1)


def _lef(rng: Random, agents: int, degree: float) -> Instance:
    return random_network(rng, agents, degree).asking("lef")


def _max_envy(rng: Random, agents: int, spare: float) -> Instance:
    return ranked_house(rng, agents, agents + _whole(rng, spare)).asking("max-envy", 1)


def _sharing_ef(rng: Random, agents: int, top_value: float) -> Instance:
    if agents % 3:
        raise InputError(f"three equal resources need a multiple of 3, found {agents}", "agents")
    return random_sharing(rng, agents, 3, agents / 3, _whole(rng, top_value)).asking("ef")


def _ef_tg(rng: Random, agents: int, posts: float) -> Instance:
    return random_congestion(rng, agents, max(1, _whole(rng, posts))).asking("ef-tg")


THRESHOLDS = {
    "lef-threshold": Threshold(
        "network lef: impartial rankings on a nearly regular graph",
        "degree",
        _lef,
        {8: 2.3, 12: 3.5, 20: 5.9, 30: 8.3, 45: 12.2, 60: 16.8, 80: 21.7, 100: 27.6},
        rises=False,
    ),
    "max-envy-threshold": Threshold(
        "house max-envy at most 1: impartial rankings, a few more houses than agents",
        "spare houses",
        _max_envy,
        {8: 0.7, 12: 1.8, 20: 3.7, 30: 6.0, 45: 9.5},
        rises=True,
    ),
    "sharing-ef-threshold": Threshold(
        "sharing ef: three equal resources, a third of the agents as friends",
        "top value",
        _sharing_ef,
        {12: 2.5, 18: 4.5, 24: 5.6, 30: 8.1},
        rises=False,
    ),
    "ef-tg-threshold": Threshold(
        "congestion ef-tg: random lists over about as many posts as agents",
        "posts",
        _ef_tg,
        {8: 11.2, 12: 13.8, 20: 20.6, 30: 30.8, 45: 49.3, 60: 66.0, 80: 87.1},
        rises=True,
    ),
}
