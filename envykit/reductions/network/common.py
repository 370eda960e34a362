"""What the reductions to local envy-freeness share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain

from envykit.problems import Formula, NetworkInstance
from envykit.reductions.base import Reduction


def lef_instance(
    reduction: Reduction, tops: Mapping[str, list[str]], edges: Iterable[tuple[str, ...]]
) -> NetworkInstance:
    """Every list goes on with the other objects in one common order, drawn from the seed."""
    objects = reduction.any_order(dict.fromkeys(chain.from_iterable(tops.values())), "rest")
    return NetworkInstance(list(tops), objects, tops, edges, unlisted="in-order", question="lef")


def not_three_cnf(formula: Formula) -> str | None:
    for number, clause in enumerate(formula.clauses, 1):
        if not 1 <= len(set(clause)) <= 3:
            return f"clause {number} has {len(set(clause))} different literals, not one to three"
    return None if formula.clauses else "the formula needs a clause"


def degrees(target: NetworkInstance) -> list[int]:
    return sorted(map(len, target.neighbours))


def clique_sizes(target: NetworkInstance) -> list[int] | None:
    """The sizes of the network's components, if each is a clique."""
    circles = {frozenset((agent, *seen)) for agent, seen in enumerate(target.neighbours)}
    return sorted(map(len, circles)) if sum(map(len, circles)) == len(target.agents) else None


def is_connected(target: NetworkInstance) -> bool:
    import networkx as nx

    return bool(nx.is_connected(nx.Graph(dict(enumerate(target.neighbours)))))


def unless(is_kept: bool, structure: str) -> str | None:
    return None if is_kept else f"the network is not {structure}"
