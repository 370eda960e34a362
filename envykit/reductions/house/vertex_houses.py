"""A house per vertex, and k too few dummy houses, so that k vertex houses are occupied."""

from __future__ import annotations

from envykit.problems import Graph, HouseInstance, Solution, Witness
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.house.approvals import occupied, rest_on_dummies, with_dummies


class VertexHouses(Reduction[Graph, HouseInstance]):
    #: How many agents approve the two houses of each edge.
    agents_per_edge: int

    def approvals(self, graph: Graph) -> dict[str, list[str]]:
        return {gadget("vertex", v): [gadget("h", v)] for v in graph.vertices} | {
            gadget("edge", u, v, copy): [gadget("h", u), gadget("h", v)]
            for u, v in graph.edges
            for copy in range(self.agents_per_edge)
        }

    def asking(self, graph: Graph, question: str, bound: int) -> HouseInstance:
        approved, houses = self.approvals(graph), [gadget("h", v) for v in graph.vertices]
        return with_dummies(approved, houses, len(approved) - graph.size, question, bound)

    def forward(self, graph: Graph, chosen: Witness) -> dict[str, str]:
        own = {gadget("vertex", v): gadget("h", v) for v in chosen}
        return rest_on_dummies(self.approvals(graph), own)

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        taken = occupied(solution)
        return [v for v in graph.vertices if gadget("h", v) in taken][: graph.size]
