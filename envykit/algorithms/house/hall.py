"""An envy-free allocation by removing Hall violators (Gan, Suksompong and Voudouris)."""

from __future__ import annotations

from envykit.algorithms.matching import Matching
from envykit.methods import IMPOSSIBLE, Finding, found
from envykit.models import HouseInstance


def envy_free(instance: HouseInstance) -> Finding:
    """Everyone needs a best available house. Houses that too many agents need must stay empty."""
    n, available = len(instance.agents), set(range(len(instance.items)))
    level = [0] * n

    def best(agent: int) -> list[int]:
        while not (houses := [h for h in instance.tiers[agent][level[agent]] if h in available]):
            level[agent] += 1
        return houses

    matching, waiting = Matching(best), list(range(n))
    while waiting and len(available) >= n:
        contested = matching.augment(waiting[-1])
        if contested is None:
            waiting.pop()
        for house in contested or ():
            available.remove(house)
            waiting += matching.holders[house]
            matching.release(waiting[-1])
    return IMPOSSIBLE if waiting else found([matching.held[agent] for agent in range(n)])
