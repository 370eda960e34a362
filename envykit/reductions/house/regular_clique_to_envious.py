"""MMS Theorem 4.11. Each edge at an occupied vertex house has an envious agent, and in a regular
graph k vertices touch the fewest edges when they form a clique.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import comb
from random import Random

from envykit.problems import (
    Graph,
    HouseInstance,
)
from envykit.reductions.house.approvals import (
    too_many_approvals,
)
from envykit.reductions.house.vertex_houses import VertexHouses


class RegularCliqueToEnvious(VertexHouses):
    name = "regular-clique-to-envious"
    citation = "MMS Theorem 4.11"
    source = "clique"
    target = ("house", "envious")
    promise = "a regular graph, of degree r, with at least k vertices"
    structure = "binary, at most 2 approvals an agent"
    sizes = {"agents": "V + E", "items": "2*V + E - k", "bound": "k*r - k*(k - 1)/2"}
    agents_per_edge = 1
    sample_size = 8

    def unmet_promise(self, graph: Graph) -> str | None:
        if len({len(around) for around in graph.adjacent.values()}) != 1:
            return "the graph must be regular"
        return (
            "k must not exceed the number of vertices" if graph.size > len(graph.vertices) else None
        )

    def measures(self, graph: Graph) -> dict[str, int]:
        return {"r": len(graph.adjacent[graph.vertices[0]])}

    def build(self, graph: Graph) -> HouseInstance:
        degree = self.measures(graph)["r"]
        return self.asking(graph, "envious", graph.size * degree - comb(graph.size, 2))

    def broken_structure(self, graph: Graph, target: HouseInstance) -> str | None:
        return too_many_approvals(target, by_agent=2)

    def sample(self, rng: Random, size: int) -> Graph:
        import networkx as nx

        n = rng.randint(2, size)
        degree = rng.choice([d for d in range(n) if d * n % 2 == 0])
        shape = nx.random_regular_graph(degree, n, rng.randrange(2**32))
        return Graph(range(n), sorted(shape.edges), rng.randint(1, min(n, degree + 2)))

    def neighbours(self, graph: Graph) -> Iterator[Graph]:
        return (graph.replace(k=k) for k in (graph.size - 1, graph.size + 1) if k > 0)


REDUCTIONS = (RegularCliqueToEnvious,)
