"""Symmetry breaking for resource sharing.

Both rules hold in the lexicographically least of any set of symmetric assignments (read as each
agent's resource, in order), so together they never lose the last solution.
"""

from __future__ import annotations

from collections.abc import Hashable
from itertools import pairwise

from envykit.problems import SharingInstance
from envykit.problems.validation import Number
from envykit.sat.cnf import FALSE, Cnf
from envykit.sat.encoding import grouped


def break_symmetry(cnf: Cnf, instance: SharingInstance, holds: list[dict[int, int]]) -> None:
    # Interchangeable agents take resources in ascending order.
    for twins in _interchangeable_agents(instance):
        for first, second in pairwise(twins):
            so_far = FALSE
            for r, x in holds[first].items():
                so_far = cnf.either(so_far, x)
                cnf.add(-holds[second][r], so_far)
    # Identical resources get their first occupants in ascending order.
    columns = (
        (size, tuple(row.get(r, 0) for row in instance.value))
        for r, size in enumerate(instance.capacity)
    )
    for identical in grouped(columns):
        for first, second in pairwise(identical):
            so_far = FALSE
            for row in holds:
                cnf.add(-row[second], so_far)
                so_far = cnf.either(so_far, row[first])


def _interchangeable_agents(instance: SharingInstance) -> list[list[int]]:
    """Two agents can be swapped if they look alike once each counts herself as the other does."""
    liked_by: list[dict[int, Number]] = [{} for _ in instance.agents]
    for agent, row in enumerate(instance.externality):
        for mate, worth in row.items():
            liked_by[mate][agent] = worth
    groups: dict[Hashable, list[int]] = {}
    for agent, row in enumerate(instance.externality):
        mutual = {worth for mate, worth in row.items() if liked_by[agent].get(mate) == worth}
        for worth in (0, *sorted(mutual)):
            herself = [(agent, worth)] if worth else []
            key = (
                tuple(instance.value[agent].items()),
                frozenset([*row.items(), *herself]),
                frozenset([*liked_by[agent].items(), *herself]),
            )
            groups.setdefault(key, []).append(agent)
    return list(groups.values())
