"""MMS Theorem 4.9. There are too few dummy houses, so C(k,2) edge houses are occupied, and the
agents of their endpoints are envious. Only a clique has that many edges on k vertices.
"""

from __future__ import annotations

from math import comb

from envykit.problems import (
    Graph,
    HouseInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.house.approvals import (
    occupied,
    rest_on_dummies,
    too_many_approvals,
    with_dummies,
)
from envykit.reductions.padding import (
    no_vertex,
    with_loose_parts,
)


def _approvals(graph: Graph) -> dict[str, list[str]]:
    return {gadget("edge", *e): [gadget("h", *e)] for e in graph.edges} | {
        gadget("vertex", v): [gadget("h", *e) for e in graph.edges if v in e]
        for v in graph.vertices
    }


class CliqueToEnvious(Reduction[Graph, HouseInstance]):
    name = "clique-to-envious"
    citation = "MMS Theorem 4.9"
    source = "clique"
    target = ("house", "envious")
    promise = "a vertex, and at least C(k,2) edges (padded for k >= 3)"
    structure = "binary, at most 3 approvals a house"
    sizes = {"agents": "V + E", "items": "V + 2*E - k*(k - 1)/2", "bound": "k", "parameter": "k"}

    def unmet_promise(self, graph: Graph) -> str | None:
        return "k = 2 needs an edge" if graph.k == 2 and not graph.edges else no_vertex(graph)

    def pad(self, graph: Graph) -> Padding[Graph]:
        return Padding(with_loose_parts(graph, 0, comb(graph.size, 2)))

    def build(self, graph: Graph) -> HouseInstance:
        dummies = len(graph.vertices) + len(graph.edges) - comb(graph.size, 2)
        houses = [gadget("h", *e) for e in graph.edges]
        return with_dummies(_approvals(graph), houses, dummies, "envious", graph.size)

    def forward(self, graph: Graph, clique: Witness) -> dict[str, str]:
        inside = {gadget("edge", *e): gadget("h", *e) for e in graph.edges if set(e) <= set(clique)}
        return rest_on_dummies(_approvals(graph), inside)

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        taken = occupied(solution)
        span = {v for e in graph.edges if gadget("h", *e) in taken for v in e}
        return [v for v in graph.vertices if v in span or graph.size < 2][: graph.size]

    def broken_structure(self, graph: Graph, target: HouseInstance) -> str | None:
        return too_many_approvals(target, of_house=3)


REDUCTIONS = (CliqueToEnvious,)
