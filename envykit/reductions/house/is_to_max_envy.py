"""MMS Theorem 5.5. Three agents approve both ends of each edge. If both houses are occupied, one
of the three holds neither and envies twice.
"""

from __future__ import annotations

from envykit.problems import (
    Graph,
    HouseInstance,
)
from envykit.reductions.base import Padding
from envykit.reductions.house.approvals import (
    too_many_approvals,
)
from envykit.reductions.house.vertex_houses import VertexHouses
from envykit.reductions.padding import (
    no_vertex,
    with_k_vertices,
)


class IsToMaxEnvy(VertexHouses):
    name = "is-to-max-envy"
    citation = "MMS Theorem 5.5"
    source = "independent-set"
    target = ("house", "max-envy")
    promise = "a vertex; at least k vertices (padded)"
    structure = "binary, at most 2 approvals an agent; at most 10 a house if the graph is subcubic"
    sizes = {"agents": "V + 3*E", "items": "2*V + 3*E - k", "bound": "1", "parameter": "1"}
    agents_per_edge = 3

    def unmet_promise(self, graph: Graph) -> str | None:
        return no_vertex(graph)

    def pad(self, graph: Graph) -> Padding:
        return Padding(with_k_vertices(graph))

    def build(self, graph: Graph) -> HouseInstance:
        return self.asking(graph, "max-envy", 1)

    def broken_structure(self, graph: Graph, target: HouseInstance) -> str | None:
        is_subcubic = all(len(around) <= 3 for around in graph.adjacent.values())
        return too_many_approvals(target, by_agent=2, of_house=10 if is_subcubic else None)


REDUCTIONS = (IsToMaxEnvy,)
