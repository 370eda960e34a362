"""Approximating the most envy-free agents (BEY Algorithm 1; Propositions 1, 2 and 4).

The agents of an independent set pick first, so none of them envies a neighbour. The set has at
least n / (D + 1) agents for maximum degree D, and n / 2 in a bipartite network; arcs count as
edges. The method proves no lower bound, so it is optimal only when nobody is envious.
"""

from __future__ import annotations

from collections.abc import Sequence

from envykit.algorithms.network.picking import pick_in_turn
from envykit.problems import NetworkInstance
from envykit.problems.methods import Finding, Method, found


def serve_first(instance: NetworkInstance, independent: Sequence[int]) -> list[int]:
    """Algorithm 1 for a given independent set. The other agents then pick in turn too."""
    others = sorted(set(range(len(instance.agents))).difference(independent))
    return pick_in_turn(instance, [*independent, *others])


def large_independent_set(instance: NetworkInstance) -> list[int]:
    import networkx as nx

    graph = nx.empty_graph(len(instance.agents))
    graph.add_edges_from(instance.links)
    greedy: list[int] = []
    blocked: set[int] = set()
    for agent in sorted(graph, key=graph.degree):
        if agent not in blocked:
            greedy.append(agent)
            blocked.update(graph[agent])
    if not nx.is_bipartite(graph):
        return greedy
    colour = nx.bipartite.color(graph)
    larger_sides: list[int] = []
    for component in nx.connected_components(graph):
        sides = [[agent for agent in sorted(component) if colour[agent] == c] for c in (0, 1)]
        larger_side = max(sides, key=len)
        larger_sides += larger_side
    return max(greedy, larger_sides, key=len)


def _run(instance: NetworkInstance) -> Finding:
    return found(serve_first(instance, large_independent_set(instance)))


INDEPENDENT_SET = Method(
    "independent-set",
    "network",
    ("envious",),
    "any network (approximate: n / (max degree + 1) envy-free agents, n / 2 if bipartite)",
    "O(n^2)",
    "BEY Algorithm 1",
    _run,
    imports=("networkx",),
)
