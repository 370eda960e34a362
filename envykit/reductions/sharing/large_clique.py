"""What GLL Propositions 3.2 and 3.6 share: a clique of more than half of the vertices, whose agents
are alone content on the second resource.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, product

from envykit.formats.limits import require_within
from envykit.problems import (
    Graph,
    SharingInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.erratum import Erratum
from envykit.reductions.padding import (
    fresh_vertices,
    no_vertex,
    with_k_vertices,
)

E1 = Erratum(
    "E1",
    "GLL Proposition 3.2, padding to k > V/2",
    "The added clique is joined to no old vertex, so a yes-instance becomes a no-instance.",
    "Join it to every old vertex.",
    grade="proof step",
    result_stands=True,
    consequence="Only the step that assumes k > V/2 without loss of generality is affected, and "
    "the assumption itself is sound. Proposition 3.6 makes it too.",
)

Friendships = dict[str, dict[str, int]]


def befriend(friends: Friendships, pairs: Iterable[tuple[str, ...]]) -> None:
    for a, b in pairs:
        friends.setdefault(a, {})[b] = friends.setdefault(b, {})[a] = 1


def vertex_friendships(graph: Graph) -> Friendships:
    friends: Friendships = {gadget("a", v): {} for v in graph.vertices}
    befriend(friends, ((gadget("a", u), gadget("a", v)) for u, v in graph.edges))
    return friends


def not_binary(target: SharingInstance) -> str | None:
    is_binary = all(worth == 1 for row in target.externality for worth in row.values())
    return (
        None if is_binary and len(target.items) == 2 else "not two resources with 0/1 externalities"
    )


class FromLargeClique(Reduction[Graph, SharingInstance]):
    source = "clique"
    promise = "a vertex, and k >= 1; V/2 < k <= V (padded)"
    sample_size = 5
    shrink_floor = {"V": 3, "k": 3}

    def unmet_promise(self, graph: Graph) -> str | None:
        return "k must be at least 1" if graph.size < 1 else no_vertex(graph)

    def pad(self, graph: Graph) -> Padding[Graph]:
        old, k = graph.vertices, graph.size
        if 2 * k > len(old):
            return Padding(with_k_vertices(graph))
        require_within("added edges", 3 * len(old) ** 2 // 2, "padding")
        added = fresh_vertices(graph, len(old))
        across = () if E1.name in self.as_printed else product(old, added)
        edges = [*graph.edges, *combinations(added, 2), *across]
        return Padding(
            graph.replace(vertices=[*old, *added], edges=edges, k=k + len(old)),
            lambda clique: [*clique, *added],
            lambda clique: [v for v in clique if v in old][:k],
        )

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        held = solution.allocation or {}
        return [v for v in graph.vertices if held[gadget("a", v)] != held[gadget("n1", 0)]]
