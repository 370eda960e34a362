"""CGW-S Theorem 6. Crowds larger than the bound pin every load to within one. k vertex posts and
C(k,2) edge posts take an extra agent, and a crowd is upset unless the edges lie among the vertices.
"""

from __future__ import annotations

from itertools import combinations
from math import comb
from random import Random

from envykit.problems import (
    CongestionInstance,
    Graph,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.congestion.common import (
    Runs,
    crowded_vertices,
    has_tie,
    nonempty,
    unpaddable,
)
from envykit.reductions.padding import (
    with_loose_parts,
)


def _crowds(graph: Graph) -> tuple[int, int, int]:
    """The paper's t, and the least L and R that it allows."""
    t = 2 * graph.size + comb(graph.size, 2)
    crowd = 2 * t + 1
    return t, crowd, (crowd + 2) * (len(graph.vertices) + len(graph.edges)) + graph.size + 1


class CliqueToUnsatisfied(Reduction[Graph, CongestionInstance]):
    name = "clique-to-unsatisfied"
    citation = "CGW-S Theorem 6"
    source = "clique"
    target = ("congestion", "unsatisfied")
    promise = "k >= 2; V > 3k + C(k,2) and E > 2k + 2C(k,2) (edges are padded for k >= 3)"
    structure = "no ties"
    sizes = {
        "agents": "3*(k**2 + 3*k + 3)*(V + E) + 2*k + 2",
        "items": "V + E + 3",
        "bound": "2*k + k*(k - 1)/2",
        "parameter": "2*k + k*(k - 1)/2",
    }
    sample_size = 13
    trials = 6

    def unmet_promise(self, graph: Graph) -> str | None:
        return unpaddable(graph, 7)

    def pad(self, graph: Graph) -> Padding[Graph]:
        h, c = graph.size, comb(graph.size, 2)
        return Padding(with_loose_parts(graph, 3 * h + c + 1, 2 * h + 2 * c + 1))

    def build(self, graph: Graph) -> CongestionInstance:
        t, crowd, ballast = _crowds(graph)
        full = crowd + 2
        n = full * (len(graph.vertices) + len(graph.edges)) + 2 * ballast
        a = {v: gadget("a", v) for v in graph.vertices}
        b = {edge: gadget("b", *edge) for edge in graph.edges}
        on_a, on_b = len(a) - graph.size, len(b) - comb(graph.size, 2)
        lists: dict[str, Runs] = {}

        def add(role: str, subject: object, count: int, *start: tuple[str, int, int]) -> None:
            reached = {post: last for post, _, last in start}
            rest = ["C", *self.any_order([*a.values(), *b.values()], role, subject), "B", "A"]
            runs = nonempty(*start, *((post, reached.get(post, 0) + 1, n) for post in rest))
            lists.update({gadget(role, subject, i): runs for i in range(count)})

        for v, post in a.items():
            add("w", v, 1, ("A", 1, on_a), (post, 1, full))
            add("p", v, 1, (post, 1, full - 1), ("A", 1, on_a), (post, full, full))
            add("P", v, crowd, (post, 1, full))
        for edge, post in b.items():
            add("e", edge, 1, ("B", 1, on_b), (post, 1, full))
            ends = ((a[v], 1, full - 1) for v in edge)
            add("F", edge, crowd + 1, (post, 1, full - 1), *ends, (post, full, full))
        low, high = ([(p, i, j) for p in a.values()] for i, j in ((1, crowd), (crowd + 1, n)))
        add("ballast", "x", ballast, ("A", 1, on_a - 1), *low, ("C", 1, 2 * ballast), *high)
        add("ballast", "y", ballast, ("B", 1, on_b - 1), *((p, 1, crowd) for p in b.values()))
        posts = [*a.values(), *b.values(), *"ABC"]
        return CongestionInstance(list(lists), posts, lists, question="unsatisfied", bound=t)

    def forward(self, graph: Graph, clique: Witness) -> dict[str, str]:
        _, crowd, ballast = _crowds(graph)
        held = {gadget("ballast", side, i): "C" for side in "xy" for i in range(ballast)}
        for v in graph.vertices:
            post = gadget("a", v)
            held |= {gadget("P", v, i): post for i in range(crowd)}
            held |= {gadget("p", v, 0): post, gadget("w", v, 0): post if v in clique else "A"}
        for edge in graph.edges:
            post = gadget("b", *edge)
            held |= {gadget("F", edge, i): post for i in range(crowd + 1)}
            held[gadget("e", edge, 0)] = post if set(edge) <= set(clique) else "B"
        return held

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        return crowded_vertices(graph, solution, _crowds(graph)[1] + 2)

    def broken_structure(self, graph: Graph, target: CongestionInstance) -> str | None:
        return has_tie(target)

    def sample(self, rng: Random, size: int) -> Graph:
        """The smallest size that has no-instances: k = 3, with 13 vertices and 13 edges."""
        vertices = range(1, size + 1)
        return Graph(vertices, rng.sample(list(combinations(vertices, 2)), size), 3)


REDUCTIONS = (CliqueToUnsatisfied,)
