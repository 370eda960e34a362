"""Approximating the degree of non-envy (BEY Algorithm 2; Lemma 3 and Proposition 5).

A uniformly random allocation has non-envy 5/6 - 1/(3(n - 1)) on average. Each agent in turn gets
the item that leaves the least expected envy when the rest is dealt at random, so the outcome is at
least that good. The method proves no lower bound, so it is optimal only when nobody is envious.
"""

from __future__ import annotations

from collections.abc import Sequence

from envykit.problems import NetworkInstance
from envykit.problems.methods import Finding, Method, found


def _run(instance: NetworkInstance) -> Finding:
    picks: list[int] = []
    free = list(range(len(instance.items)))
    while free:
        envy = _expected_envy(instance, picks, free)
        picks.append(min(free, key=envy.__getitem__))
        free.remove(picks[-1])
    return found(picks)


def _expected_envy(
    instance: NetworkInstance, picks: Sequence[int], free: Sequence[int]
) -> dict[int, int]:
    """Per free item, the expected envy-degree if the next agent gets it.

    Only the order matters, so terms common to all items are dropped, and the rest is multiplied
    by the number of ways to serve two later agents, which keeps it whole.
    """
    turn, left = len(picks), len(free) - 1
    one_open = max(left - 1, 1)
    settled = one_open * max(left, 1)
    envy = dict.fromkeys(free, 0)
    for agent, (rank, seen) in enumerate(zip(instance.ranks, instance.neighbours, strict=True)):
        later = sum(other > turn for other in seen)
        if agent < turn:
            # The item is either before her eyes, or out of reach of her later neighbours.
            weight = settled * (turn in seen) - one_open * later
            for item in free:
                envy[item] += weight * max(0, rank[picks[agent]] - rank[item])
            continue
        in_sight = [rank[picks[other]] for other in seen if other < turn]
        for item in free:
            gaps = sum(rank[item] - held for held in in_sight if held < rank[item])
            envy[item] += settled * gaps if agent == turn else -one_open * gaps
        for item, to_better, to_worse in _gaps_among(free, rank):
            if agent == turn:
                envy[item] += one_open * later * to_better
            else:
                envy[item] += one_open * (turn in seen) * to_worse - later * (to_better + to_worse)
    return envy


def _gaps_among(items: Sequence[int], rank: Sequence[int]) -> list[tuple[int, int, int]]:
    """Each item with its summed rank gaps to the better items, and to the worse."""
    gaps = []
    before, after = 0, sum(rank[item] for item in items)
    for better, item in enumerate(sorted(items, key=rank.__getitem__)):
        after -= rank[item]
        worse = len(items) - 1 - better
        gaps.append((item, better * rank[item] - before, after - worse * rank[item]))
        before += rank[item]
    return gaps


DERANDOMISED = Method(
    "derandomised",
    "network",
    ("envy-degree",),
    "strict rankings (approximate: non-envy at least 5/6 - 1/(3(n - 1)))",
    "O(n^2 (n log n + edges))",
    "BEY Algorithm 2",
    _run,
)
