"""Serial dictatorship: the agents pick in turn."""

from __future__ import annotations

from collections.abc import Iterable

from envykit.problems import NetworkInstance


def pick_in_turn(instance: NetworkInstance, order: Iterable[int]) -> list[int]:
    """Each agent's item. Nobody envies an agent who picks after her."""
    picks = [0] * len(instance.agents)
    taken: set[int] = set()
    for agent in order:
        best_first = (item for tier in instance.tiers[agent] for item in tier)
        picks[agent] = next(item for item in best_first if item not in taken)
        taken.add(picks[agent])
    return picks
