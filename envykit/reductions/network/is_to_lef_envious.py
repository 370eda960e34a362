"""BEY Lemma 2. When everybody ranks alike, one of any two neighbours envies the other, so the
envy-free agents are an independent set.
"""

from __future__ import annotations

from envykit.definitions import check_solution
from envykit.problems import (
    Graph,
    NetworkInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.network.common import (
    unless,
)
from envykit.reductions.padding import (
    no_vertex,
)


class IsToLefEnvious(Reduction[Graph, NetworkInstance]):
    name = "is-to-lef-envious"
    citation = "BEY Lemma 2"
    source = "independent-set"
    target = ("network", "envious")
    promise = "a vertex"
    structure = "the graph itself, with one common strict ranking"
    sizes = {"agents": "V", "items": "V", "bound": "V - k"}

    def unmet_promise(self, graph: Graph) -> str | None:
        return no_vertex(graph)

    def build(self, graph: Graph) -> NetworkInstance:
        n = len(graph.vertices)
        objects = [gadget("o", rank) for rank in range(n)]
        instance = NetworkInstance(graph.vertices, objects, {}, graph.edges, unlisted="in-order")
        return instance.asking("envious", n - graph.size)

    def forward(self, graph: Graph, chosen: Witness) -> dict[str, str]:
        order = sorted(graph.vertices, key=lambda v: v not in chosen)
        return {v: gadget("o", rank) for rank, v in enumerate(order)}

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        envious = {c.agent for c in check_solution(self.build(graph), solution).complaints}
        return [v for v in graph.vertices if v not in envious][: graph.size]

    def broken_structure(self, graph: Graph, target: NetworkInstance) -> str | None:
        is_common = target.is_strict and len(set(target.ranks)) == 1
        return unless(is_common and len(target.links) == len(graph.edges), self.structure)


REDUCTIONS = (IsToLefEnvious,)
