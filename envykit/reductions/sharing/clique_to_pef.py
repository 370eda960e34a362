"""GLL Proposition 3.6. Everybody prefers the first resource, so the k agents on the second must
each have as many friends there as a swap would leave: k - 1, which makes them a clique.
"""

from __future__ import annotations

from itertools import combinations, product

from envykit.problems import (
    Graph,
    SharingInstance,
    Witness,
)
from envykit.reductions.base import gadget
from envykit.reductions.erratum import Erratum
from envykit.reductions.sharing.large_clique import (
    E1,
    FromLargeClique,
    befriend,
    not_binary,
    vertex_friendships,
)

E3 = Erratum(
    "E3",
    "GLL Proposition 3.6",
    "A vertex agent of degree d has 2k - d - 1 friends in N_1, so a member of the clique gains by "
    "swapping: k friends against k - 1.",
    "She has 2k - d - 2.",
    grade="construction",
    result_stands=True,
    consequence="The proof's argument goes through with the new number: without a clique, some "
    "agent on the second resource has at most k - 2 friends there and would have k after a swap.",
)


class CliqueToPef(FromLargeClique):
    name = "clique-to-pef"
    citation = "GLL Proposition 3.6"
    target = ("sharing", "pef")
    structure = "two resources, 0/1 externalities"
    sizes = {"agents": "2*k + V", "items": "2"}
    errata = (E1, E3)

    def build(self, graph: Graph) -> SharingInstance:
        k, friends = graph.size, vertex_friendships(graph)
        circle = [gadget("n1", i) for i in range(2 * k)]
        befriend(friends, combinations(circle, 2))
        short = 1 if E3.name in self.as_printed else 2
        for v in graph.vertices:
            befriend(
                friends, product([gadget("a", v)], circle[: 2 * k - len(graph.adjacent[v]) - short])
            )
        values = {agent: {"r1": 1} for agent in friends}
        capacities = {"r1": k + len(graph.vertices), "r2": k}
        return SharingInstance(
            list(friends), ["r1", "r2"], capacities, values, friends, question="pef"
        )

    def forward(self, graph: Graph, clique: Witness) -> dict[str, str]:
        circle = {gadget("n1", i): "r1" for i in range(2 * graph.size)}
        return circle | {gadget("a", v): "r2" if v in clique else "r1" for v in graph.vertices}

    def broken_structure(self, graph: Graph, target: SharingInstance) -> str | None:
        return not_binary(target)


REDUCTIONS = (CliqueToPef,)
