"""CGW-S Theorem 4. Dummies pin the loads of three pools, which pushes k vertex agents and C(k,2)
edge agents out of them. The displaced are k^2 in all only if the edges lie among the vertices.
"""

from __future__ import annotations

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
    crowded_vertices,
    has_tie,
    nonempty,
    unpaddable,
)
from envykit.reductions.padding import (
    with_loose_parts,
)


def _dummies(graph: Graph) -> int:
    h, u, e = graph.size, len(graph.vertices), len(graph.edges)
    c = comb(h, 2)
    return u * (h - 2) + (u - h - 1) + (2 * c - 1) + (e - c - 1) + h * h + 1


class CliqueToUnsatisfiedTg(Reduction[Graph, CongestionInstance]):
    name = "clique-to-unsatisfied-tg"
    citation = "CGW-S Theorem 4"
    source = "clique"
    target = ("congestion", "unsatisfied-tg")
    promise = "k >= 2; V > k and E > C(k,2) (edges are padded for k >= 3)"
    structure = "no ties"
    sizes = {
        "agents": "2*V*k - V + 4*E + k**2 + k*(k - 1)/2 - k - 2",
        "items": "V + E + 5",
        "bound": "k**2",
        "parameter": "k**2",
    }
    sample_size = 5
    trials = 8

    def unmet_promise(self, graph: Graph) -> str | None:
        return unpaddable(graph, 2)

    def pad(self, graph: Graph) -> Padding[Graph]:
        return Padding(with_loose_parts(graph, graph.size + 1, comb(graph.size, 2) + 1))

    def build(self, graph: Graph) -> CongestionInstance:
        h, u, e, dummies = graph.size, len(graph.vertices), len(graph.edges), _dummies(graph)
        c, t, n = comb(h, 2), h * h, u * h + 3 * e + dummies
        a = {v: gadget("a", v) for v in graph.vertices}
        b = {edge: gadget("b", *edge) for edge in graph.edges}
        below_a, below_t, below_b = ("A", 1, u - h - 1), ("T", 1, 2 * c - 1), ("B", 1, e - c - 1)
        dummy = nonempty(
            *((post, 1, h - 2) for post in a.values()),
            *(below_a, below_t, below_b, ("Y", 1, dummies), ("C", 1, n + t + 1 - 2 * dummies)),
        )
        lists = {gadget("x", i): dummy for i in range(dummies)}
        for v, post in a.items():
            lists[gadget("w", v)] = nonempty(
                below_a, (post, 1, h - 2), ("A", u - h, u - h), (post, h - 1, h), ("C", 1, n - u)
            )
            copy = nonempty(below_t, (post, 1, h - 1), ("T", 2 * c, 2 * c), ("C", 1, n - t + 1))
            lists |= {gadget("w", v, i): copy for i in range(h - 1)}
        for edge, post in b.items():
            lists[gadget("e", edge)] = nonempty(
                below_b, (post, 1, 1), ("B", e - c, e - c), (post, 2, 2), ("C", 1, n - (e - c) - 2)
            )
            for v in edge:
                lists[gadget("e", edge, v)] = nonempty(
                    (post, 1, 2), (a[v], 1, h), ("C", 1, n - h - 2)
                )
        posts = [*a.values(), *b.values(), *"ATBYC"]
        return CongestionInstance(list(lists), posts, lists, question="unsatisfied-tg", bound=t)

    def forward(self, graph: Graph, clique: Witness) -> dict[str, str]:
        held = {gadget("x", i): "Y" for i in range(_dummies(graph))}
        for v in graph.vertices:
            first, copies = (gadget("a", v), "T") if v in clique else ("A", gadget("a", v))
            held[gadget("w", v)] = first
            held |= {gadget("w", v, i): copies for i in range(graph.size - 1)}
        for edge in graph.edges:
            is_inside, post = set(edge) <= set(clique), gadget("b", *edge)
            held[gadget("e", edge)] = post if is_inside else "B"
            held |= {gadget("e", edge, v): gadget("a", v) if is_inside else post for v in edge}
        return held

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        return crowded_vertices(graph, solution, graph.size)

    def broken_structure(self, graph: Graph, target: CongestionInstance) -> str | None:
        return has_tie(target)

    def sample(self, rng: Random, size: int) -> Graph:
        """Padding to a large k makes a large target, and tells little."""
        return super().sample(rng, size).replace(k=rng.choice((2, 3, 3, 3)))


REDUCTIONS = (CliqueToUnsatisfiedTg,)
