"""BEY Theorem 7. k agents rank alike, so no two of them can be placed side by side; everybody
else has a favourite of her own.
"""

from __future__ import annotations

from envykit.problems import (
    Graph,
    NetworkInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.network.common import (
    degrees,
    unless,
)
from envykit.reductions.padding import (
    no_vertex,
    with_k_vertices,
)


def _agents(graph: Graph) -> list[str]:
    """The i-th of them also names the i-th vertex. The first k rank alike."""
    k = graph.size
    return [gadget("L", i) for i in range(k)] + [
        gadget("X", i) for i in range(len(graph.vertices) - k)
    ]


class IsToLocationLef(Reduction[Graph, NetworkInstance]):
    name = "is-to-location-lef"
    citation = "BEY Theorem 7"
    source = "independent-set"
    target = ("network", "location-lef")
    promise = "a vertex; at least k vertices (padded)"
    structure = "the graph itself, with strict rankings"
    sizes = {"agents": "V", "items": "V"}

    def unmet_promise(self, graph: Graph) -> str | None:
        return no_vertex(graph)

    def pad(self, graph: Graph) -> Padding[Graph]:
        return Padding(with_k_vertices(graph))

    def build(self, graph: Graph) -> NetworkInstance:
        agents, k = _agents(graph), graph.size
        shared = [gadget("t", i) for i in range(k)]
        personal = [gadget("q", i) for i in range(len(agents) - k)]
        tops = dict(zip(agents, [shared] * k + [[q] for q in personal], strict=True))
        name = dict(zip(graph.vertices, agents, strict=True))
        edges = [(name[u], name[v]) for u, v in graph.edges]
        return NetworkInstance(
            agents, personal + shared, tops, edges, unlisted="in-order", question="location-lef"
        )

    def forward(self, graph: Graph, chosen: Witness) -> Solution:
        agents, k = _agents(graph), graph.size
        held = {a: gadget("t", i) if i < k else gadget("q", i - k) for i, a in enumerate(agents)}
        spots = sorted(range(len(agents)), key=lambda i: graph.vertices[i] not in chosen)
        return Solution(held, {a: agents[i] for a, i in zip(agents, spots, strict=True)})

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        agents = _agents(graph)
        spots = {(solution.placement or {})[agent] for agent in agents[: graph.size]}
        return [v for v, name in zip(graph.vertices, agents, strict=True) if name in spots]

    def broken_structure(self, graph: Graph, target: NetworkInstance) -> str | None:
        is_same = degrees(target) == sorted(map(len, graph.adjacent.values()))
        return unless(is_same and target.is_strict, self.structure)


REDUCTIONS = (IsToLocationLef,)
