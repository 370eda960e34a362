"""Envy under every allocation of a small network at once, for what no question asks."""

from __future__ import annotations

from functools import cache
from itertools import permutations
from typing import Any

from envykit.problems import NetworkInstance


@cache
def _allocations(n: int) -> Any:
    """Row a is agent a's item under each of the n! allocations."""
    import numpy

    return numpy.array(list(permutations(range(n)))).T.copy()


def largest_rank_gaps(instance: NetworkInstance) -> Any:
    """Per allocation, the most ranks that a neighbour's item stands above an agent's own.

    It is 0 exactly for the locally envy-free allocations.
    """
    import numpy

    held = _allocations(len(instance.agents))
    largest = numpy.zeros(held.shape[1], dtype=numpy.int8)
    for agent, others in enumerate(instance.neighbours):
        rank = numpy.array(instance.ranks[agent], dtype=numpy.int8)
        own = rank.take(held[agent])
        for other in others:
            numpy.maximum(largest, own - rank.take(held[other]), out=largest)
    return largest
