"""GLL Proposition 3.2. k vertex agents and their twins must take the second resource, and the value
of the first is set so that only k - 1 friends there make up for it.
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
    Friendships,
    FromLargeClique,
    befriend,
    not_binary,
    vertex_friendships,
)

E2 = Erratum(
    "E2",
    "GLL Proposition 3.2",
    "A vertex agent has value 0 for her twin, though the proof counts the twin.",
    "The value is 1 in both directions.",
    grade="construction",
    result_stands=True,
    consequence="The proof already reasons about the repaired construction, so it needs no change.",
)


class CliqueToSharingEf(FromLargeClique):
    name = "clique-to-sharing-ef"
    citation = "GLL Proposition 3.2"
    target = ("sharing", "ef")
    structure = "two resources of equal capacity, 0/1 externalities"
    sizes = {"agents": "4*k", "items": "2"}
    errata = (E1, E2)

    def _with_twins(self, graph: Graph) -> Friendships:
        friends = vertex_friendships(graph)
        for v in graph.vertices:
            friends[gadget("twin", v)] = {gadget("a", v): 1}
            friends[gadget("a", v)][gadget("twin", v)] = int(E2.name not in self.as_printed)
        return friends

    def _fixed(self, graph: Graph) -> dict[str, str]:
        """The agents who stand for no vertex, and where they end up."""
        return {gadget("n1", i): "r1" for i in range(4 * graph.size - 2 * len(graph.vertices))}

    def build(self, graph: Graph) -> SharingInstance:
        k, friends = graph.size, self._with_twins(graph)
        values = {agent: {"r1": 1} for agent in self._fixed(graph)} | {
            gadget("a", v): {"r1": 2 * k - len(graph.adjacent[v]) - 1} for v in graph.vertices
        }
        agents, capacities = [*friends, *self._fixed(graph)], {"r1": 2 * k, "r2": 2 * k}
        return SharingInstance(agents, ["r1", "r2"], capacities, values, friends, question="ef")

    def forward(self, graph: Graph, clique: Witness) -> dict[str, str]:
        pairs = product(("a", "twin"), graph.vertices)
        return self._fixed(graph) | {gadget(r, v): "r2" if v in clique else "r1" for r, v in pairs}

    def broken_structure(self, graph: Graph, target: SharingInstance) -> str | None:
        return "the capacities differ" if len(set(target.capacity)) > 1 else not_binary(target)


class CliqueToSharingEfZero(CliqueToSharingEf):
    """Two large circles of friends pin the resources, and friends there stand in for values."""

    name = "clique-to-sharing-ef-zero"
    structure = "two equal resources, all values 0, symmetric 0/1 externalities"
    sizes = {"agents": "4*k + 8*V", "items": "2"}
    sample_size = 4
    trials = 12

    def _fixed(self, graph: Graph) -> dict[str, str]:
        n = len(graph.vertices)
        first = {gadget("n1", i): "r1" for i in range(4 * graph.size + 2 * n)}
        return first | {gadget("n2", i): "r2" for i in range(4 * n)}

    def build(self, graph: Graph) -> SharingInstance:
        friends, fixed = self._with_twins(graph), self._fixed(graph)
        befriend(friends, ((a, b) for a, b in combinations(fixed, 2) if fixed[a] == fixed[b]))
        for v in graph.vertices:
            anchors = range(2 * graph.size - len(graph.adjacent[v]) - 1)
            befriend(friends, ((gadget("a", v), gadget("n1", i)) for i in anchors))
        capacities = dict.fromkeys(("r1", "r2"), len(friends) // 2)
        return SharingInstance(list(friends), ["r1", "r2"], capacities, {}, friends, question="ef")

    def broken_structure(self, graph: Graph, target: SharingInstance) -> str | None:
        liking = target.externality
        if any(target.value) or any(
            a not in liking[b] for a, row in enumerate(liking) for b in row
        ):
            return "a value is not 0, or an externality is not mutual"
        return super().broken_structure(graph, target)


REDUCTIONS = (CliqueToSharingEf, CliqueToSharingEfZero)
