"""MMS Theorem 5.7. Guards allow one vertex house per class, and the count of houses forces one.
It must go to its own vertex agent, so an edge between two chosen vertices means envying twice.
"""

from __future__ import annotations

from itertools import combinations, product

from envykit.formats.limits import require_within
from envykit.problems import (
    Graph,
    HouseInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.house.approvals import (
    occupied,
)
from envykit.reductions.padding import (
    empty_class,
    fresh_vertices,
)


def _bystanders(graph: Graph) -> dict[str, list[str]]:
    """Edge agents and guards: two vertex houses, then a house of her own."""
    number = {v: i for i, members in enumerate(graph.classes or ()) for v in members}
    pairs = [("edge", *sorted(edge, key=number.__getitem__)) for edge in graph.edges] + [
        (f"guard{copy}", u, v)
        for members in graph.classes or ()
        for u, v in combinations(members, 2)
        for copy in (1, 2, 3)
    ]
    return {
        gadget(role, u, v): [gadget("h", u), gadget("h", v), gadget("own", role, u, v)]
        for role, u, v in pairs
    }


class MulticoloredIsToMaxEnvy(Reduction[Graph, HouseInstance]):
    name = "multicolored-is-to-max-envy"
    citation = "MMS Theorem 5.7"
    source = "multicolored-is"
    target = ("house", "max-envy")
    promise = "no empty class; classes of one size s >= 3 with no edge inside (padded)"
    structure = "strict rankings"
    sizes = {
        "agents": "V + E + 3*k*s*(s - 1)/2",
        "items": "V + E + 3*k*s*(s - 1)/2 + k*(s - 1)",
        "bound": "1",
        "parameter": "1",
    }

    def unmet_promise(self, graph: Graph) -> str | None:
        return empty_class(graph)

    def pad(self, graph: Graph) -> Padding[Graph]:
        """An added vertex is joined to all other classes, so only a lone class can choose it."""
        old = graph.classes or ()
        size = max(3, *map(len, old))
        added = fresh_vertices(graph, size * len(old) - len(graph.vertices))
        require_within("added edges", len(added) * size * (len(old) - 1), "padding")
        supply, is_added = iter(added), set(added)
        classes = [
            [*members, *(next(supply) for _ in range(size - len(members)))] for members in old
        ]
        edges = [
            (u, v)
            for first, second in combinations(classes, 2)
            for u, v in product(first, second)
            if u in is_added or v in is_added or v in graph.adjacent[u]
        ]
        padded = graph.replace(vertices=[*graph.vertices, *added], edges=edges, classes=classes)
        return Padding(padded, backward=lambda chosen: chosen if len(old) > 1 else [old[0][0]])

    def measures(self, graph: Graph) -> dict[str, int]:
        return {"s": len(graph.vertices) // graph.size}

    def build(self, graph: Graph) -> HouseInstance:
        preferences = _bystanders(graph)
        for i, members in enumerate(graph.classes or ()):
            extras = [gadget("d", i, j) for j in range(len(members) - 1)]
            for j, v in enumerate(members):
                turn = max(0, j - 1)
                preferences[gadget("vertex", v)] = [gadget("h", v), *extras[turn:], *extras[:turn]]
        houses = self.any_order(dict.fromkeys(h for row in preferences.values() for h in row))
        return HouseInstance(
            list(preferences),
            houses,
            preferences,
            unlisted="in-order",
            question="max-envy",
            bound=1,
        )

    def forward(self, graph: Graph, chosen: Witness) -> dict[str, str]:
        held = {agent: wishes[2] for agent, wishes in _bystanders(graph).items()}
        for i, members in enumerate(graph.classes or ()):
            others = (v for v in members if v not in chosen)
            held |= {gadget("vertex", v): gadget("d", i, j) for j, v in enumerate(others)}
        return held | {gadget("vertex", v): gadget("h", v) for v in chosen}

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        taken = occupied(solution)
        return [v for v in graph.vertices if gadget("h", v) in taken]

    def broken_structure(self, graph: Graph, target: HouseInstance) -> str | None:
        return None if target.is_strict else "a ranking has a tie"


REDUCTIONS = (MulticoloredIsToMaxEnvy,)
