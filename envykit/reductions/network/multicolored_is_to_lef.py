"""BEY Theorem 6. A clique of k choosers each take a vertex of their own class. An edge has one
object that consoles an agent whose endpoint was chosen, so both ends cannot be.
"""

from __future__ import annotations

from itertools import combinations

from envykit.problems import (
    Graph,
    NetworkInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.network.common import (
    lef_instance,
    unless,
)
from envykit.reductions.padding import (
    empty_class,
)


class MulticoloredIsToLef(Reduction[Graph, NetworkInstance]):
    name = "multicolored-is-to-lef"
    citation = "BEY Theorem 6"
    source = "multicolored-is"
    target = ("network", "lef")
    promise = "no empty class"
    structure = "covered by k vertices"
    sizes = {"agents": "V + 2*E", "items": "V + 2*E", "parameter": "k"}

    def unmet_promise(self, graph: Graph) -> str | None:
        return empty_class(graph)

    def build(self, graph: Graph) -> NetworkInstance:
        classes = graph.classes or ()
        orders = [self.any_order((gadget("o", v) for v in c), i) for i, c in enumerate(classes)]
        tops = {
            gadget("K", i): own + [o for other in orders if other is not own for o in other]
            for i, own in enumerate(orders)
        }
        edges = list(combinations(tops, 2))
        chooser = {v: gadget("K", i) for i, members in enumerate(classes) for v in members}
        for e in graph.edges:
            for v in e:
                tops[gadget("X", e, v)] = [gadget("first", e), gadget("o", v), gadget("second", e)]
                edges.append((gadget("X", e, v), chooser[v]))
        tops |= {gadget("D", j): [] for j in range(len(graph.vertices) - len(classes))}
        return lef_instance(self, tops, edges)

    def forward(self, graph: Graph, chosen: Witness) -> dict[str, str]:
        classes = enumerate(graph.classes or ())
        held = {gadget("K", i): gadget("o", v) for i, c in classes for v in c if v in chosen}
        for e in graph.edges:
            u, v = reversed(e) if e[1] in chosen else e
            held |= {gadget("X", e, u): gadget("first", e), gadget("X", e, v): gadget("second", e)}
        rest = (v for v in graph.vertices if v not in chosen)
        return held | {gadget("D", j): gadget("o", v) for j, v in enumerate(rest)}

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        taken = {(solution.allocation or {})[gadget("K", i)] for i in range(graph.size)}
        return [v for v in graph.vertices if gadget("o", v) in taken]

    def broken_structure(self, graph: Graph, target: NetworkInstance) -> str | None:
        return unless(all(min(link) < graph.size for link in target.links), self.structure)


REDUCTIONS = (MulticoloredIsToLef,)
