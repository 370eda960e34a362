"""From the graph problems whose witness is a set of vertices."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import networkx as nx

from benchmarks.faults.common import Edge, FaultList, allocated, as_networkx, degrees, drawn, listed
from envykit import (
    CustomProblem,
    Formula,
    Graph,
    HouseInstance,
    Reduction,
    SetCover,
    Solution,
    gadget,
)

faults = FaultList()


class CliqueToCover(Reduction[Graph, Graph]):
    """The vertices outside a clique cover the edges of the complement."""

    source = "clique"

    def unmet_promise(self, graph: Graph) -> str | None:
        return None if graph.size <= len(graph.vertices) else "k must be at most V"

    def apart(self, graph: Graph) -> list[Edge]:
        return [(u, v) for u, v in combinations(graph.vertices, 2) if v not in graph.adjacent[u]]

    def build(self, graph: Graph) -> Graph:
        budget = len(graph.vertices) - graph.size
        return Graph(graph.vertices, self.apart(graph), budget, question="vertex-cover")

    def forward(self, graph: Graph, clique: list[str]) -> list[str]:
        return [v for v in graph.vertices if v not in clique]

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        return [v for v in graph.vertices if v not in listed(solution)]


@faults.shown_by(drawn("1-12 11 2", k=2))
class GluedEnds(CliqueToCover):
    """Looks an edge up by its ends' names glued together, so 1-12 is also 11-2."""

    def apart(self, graph: Graph) -> list[Edge]:
        joined = {u + v for u in graph.vertices for v in graph.adjacent[u]}
        return [(u, v) for u, v in combinations(graph.vertices, 2) if u + v not in joined]


@faults.shown_by(drawn("a-b-c-d x-y-z-x", k=3))
class LargestComponentOnly(CliqueToCover):
    """Assumes that a clique of three or more lies in the largest component."""

    def apart(self, graph: Graph) -> list[Edge]:
        if graph.size < 3:
            return super().apart(graph)
        largest = max(nx.connected_components(as_networkx(graph)), key=len)
        return super().apart(Graph(graph.vertices, [e for e in graph.edges if e[0] in largest]))


@faults.shown_by(drawn("a-b-c-d-a", k=3))
class RegularComponentIsAClique(CliqueToCover):
    """Takes a component in which every degree is k - 1 for a clique."""

    def apart(self, graph: Graph) -> list[Edge]:
        pairs = super().apart(graph)
        for component in nx.connected_components(as_networkx(graph)):
            if all(len(graph.adjacent[v]) == graph.size - 1 for v in component):
                pairs = [pair for pair in pairs if not component.issuperset(pair)]
        return pairs


class IndependentSetToHouses(Reduction[Graph, HouseInstance]):
    """Too few dull houses force k vertex houses into use; guards object to adjacent ones."""

    source = "independent-set"

    def unmet_promise(self, graph: Graph) -> str | None:
        return None if 1 <= graph.size <= len(graph.vertices) else "k must be from 1 to V"

    def guarded(self, graph: Graph) -> Iterable[Edge]:
        return graph.edges

    def dull_houses(self, agents: int, k: int) -> int:
        return agents - k

    def build(self, graph: Graph) -> HouseInstance:
        wishes = {gadget("owner", v): [[gadget("house", v)]] for v in graph.vertices}
        for (u, v), i in product(self.guarded(graph), range(3)):
            wishes[gadget("guard", u, v, i)] = [[gadget("house", u), gadget("house", v)]]
        houses = [gadget("house", v) for v in graph.vertices]
        houses += [gadget("dull", i) for i in range(self.dull_houses(len(wishes), graph.size))]
        return HouseInstance(list(wishes), houses, wishes, question="max-envy", bound=1)

    def forward(self, graph: Graph, chosen: list[str]) -> dict[str, str]:
        held = {gadget("owner", v): gadget("house", v) for v in chosen}
        others = [agent for agent in self.build(graph).agents if agent not in held]
        return held | {agent: gadget("dull", i) for i, agent in enumerate(others)}

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        return [v for v in graph.vertices if gadget("house", v) in allocated(solution).values()]


@faults.shown_by(drawn("a-b-A-a", k=2))
class GuardsIgnoreCase(IndependentSetToHouses):
    """Keys the edges by lower-case names, so a-b and A-b share their guards."""

    def guarded(self, graph: Graph) -> Iterable[Edge]:
        return {frozenset((u.lower(), v.lower())): (u, v) for u, v in graph.edges}.values()


@faults.shown_by(drawn("a-b-c-d-e-a", k=3))
class TriangleFreeIsBipartite(IndependentSetToHouses):
    """Takes a triangle-free graph to be bipartite, and guards only the edges between layers."""

    def guarded(self, graph: Graph) -> Iterable[Edge]:
        if any(graph.adjacent[u] & graph.adjacent[v] for u, v in graph.edges):
            return graph.edges
        whole = as_networkx(graph)
        roots = [min(component) for component in nx.connected_components(whole)]
        depth = nx.multi_source_dijkstra_path_length(whole, roots)
        return [(u, v) for u, v in graph.edges if depth[u] != depth[v]]


@faults.shown_by(drawn("a b c", k=3))
class AlwaysADullHouse(IndependentSetToHouses):
    """Builds at least one dull house: one too many when there is no edge and k is V."""

    def dull_houses(self, agents: int, k: int) -> int:
        return max(1, agents - k)


class MulticoloredToSat(Reduction[Graph, Formula]):
    """A variable for each vertex: exactly one true in each class, and no two on an edge."""

    source = "multicolored-is"

    def numbered(self, graph: Graph) -> dict[str, int]:
        in_order = sorted(graph.vertices, key=lambda name: (len(name), name))
        return {v: i for i, v in enumerate(in_order, 1)}

    def classes(self, graph: Graph) -> Iterable[Sequence[str]]:
        return graph.classes or ()

    def rivals(self, members: Sequence[str]) -> Iterable[Edge]:
        return combinations(members, 2)

    def build(self, graph: Graph) -> Formula:
        number = self.numbered(graph)
        clauses = [[-number[u], -number[v]] for u, v in graph.edges]
        for members in self.classes(graph):
            clauses.append([number[v] for v in members])
            clauses += [[-number[u], -number[v]] for u, v in self.rivals(members)]
        return Formula(clauses, len(number))

    def forward(self, graph: Graph, chosen: list[str]) -> list[int]:
        return [i if v in chosen else -i for v, i in self.numbered(graph).items()]

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        return [v for v, i in self.numbered(graph).items() if i in listed(solution)]


@faults.shown_by(drawn("a b", classes=["a", "", "b"]))
class EmptyClassSkipped(MulticoloredToSat):
    """Writes no clause for a class without vertices."""

    def classes(self, graph: Graph) -> Iterable[Sequence[str]]:
        return filter(None, super().classes(graph))


@faults.shown_by(drawn("a b c d e f", classes=["a b c d e f"]))
class RivalsTwoStepsApart(MulticoloredToSat):
    """Excludes only classmates up to two steps apart on a ring: enough for classes of five."""

    def rivals(self, members: Sequence[str]) -> Iterable[Edge]:
        pairs = combinations(range(len(members)), 2)
        return [(members[i], members[j]) for i, j in pairs if not 2 < j - i < len(members) - 2]


@faults.shown_by(drawn("2-3 10", classes=["2 10", "3"]))
class ReadBackAsStrings(MulticoloredToSat):
    """The backward map sorts the names as strings, which puts 10 before 2."""

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        return [v for i, v in enumerate(sorted(graph.vertices), 1) if i in listed(solution)]


@dataclass(frozen=True)
class Panel(CustomProblem):
    """Seat exactly `quota` people of each group, and no two who are in a feud."""

    groups: tuple[tuple[str, ...], ...]
    quota: int
    feuds: tuple[Edge, ...]

    def choices(self) -> dict[str, tuple[str, str]]:
        return {person: ("in", "out") for group in self.groups for person in group}

    def complaints(self, chosen: Mapping[str, str]) -> Iterator[str]:
        for group in self.groups:
            if sum(chosen[person] == "in" for person in group) != self.quota:
                yield f"the group {group} does not have {self.quota} seats"
        for u, v in self.feuds:
            if chosen[u] == chosen[v] == "in":
                yield f"{u} and {v} are both seated"

    def constraints(self, x: Mapping[str, Mapping[str, Any]]) -> Iterator[object]:
        for group in self.groups:
            yield sum(x[person]["in"] for person in group) == self.quota
        for u, v in self.feuds:
            yield x[u]["out"] | x[v]["out"]


class BicliqueToPanel(Reduction[Graph, Panel]):
    """The sides are the groups, and a missing edge is a feud."""

    source = "biclique"
    panel = Panel

    def sides(self, graph: Graph) -> tuple[tuple[str, ...], ...]:
        return graph.classes or ()

    def build(self, graph: Graph) -> Panel:
        left, right = self.sides(graph)
        feuds = tuple((u, v) for u in left for v in right if v not in graph.adjacent[u])
        return self.panel((left, right), graph.size, feuds)

    def forward(self, graph: Graph, chosen: list[str]) -> dict[str, str]:
        seats: dict[str, str] = {}
        for side in self.sides(graph):
            seated = [v for v in side if v in chosen][: graph.size]
            seats |= {v: "in" if v in seated else "out" for v in side}
        return seats

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        return [v for v, seat in allocated(solution).items() if seat == "in"]


class PanelOfStaffedGroups(Panel):
    def constraints(self, x: Mapping[str, Mapping[str, Any]]) -> Iterator[object]:
        return Panel(tuple(filter(None, self.groups)), self.quota, self.feuds).constraints(x)


@faults.shown_by(drawn("a b", k=1, classes=["a b", ""]))
class NoQuotaForEmptySide(BicliqueToPanel):
    """The target's constraints, unlike its complaints, skip a group without members."""

    panel = PanelOfStaffedGroups


class PanelWithAReserve(Panel):
    def constraints(self, x: Mapping[str, Mapping[str, Any]]) -> Iterator[object]:
        yield from super().constraints(x)
        yield sum(x[person]["out"] for person in x) >= 1


@faults.shown_by(drawn("a-x-b-y-a", k=2, classes=["a b", "x y"]))
class SomebodyStaysOut(BicliqueToPanel):
    """The target's constraints leave somebody out, though the whole graph may be the biclique."""

    panel = PanelWithAReserve


@faults.shown_by(drawn("a-x-b-y-c-z-a-y b-z c-x", k=3, classes=["a b c", "x y z"]))
class TwoTwinsSuffice(BicliqueToPanel):
    """Keeps only two of the vertices that have the same three or more neighbours."""

    def sides(self, graph: Graph) -> tuple[tuple[str, ...], ...]:
        seen: Counter[frozenset[str]] = Counter()

        def is_kept(v: str) -> bool:
            seen[graph.adjacent[v]] += 1
            return seen[graph.adjacent[v]] <= 2 or len(graph.adjacent[v]) < 3

        return tuple(tuple(filter(is_kept, side)) for side in super().sides(graph))


class CoverToDomination(Reduction[Graph, Graph]):
    """Drop the isolated vertices, and make each edge a triangle with a new tip."""

    source = "vertex-cover"

    def kept(self, graph: Graph) -> list[str]:
        return [v for v in graph.vertices if graph.adjacent[v]]

    def budget(self, graph: Graph) -> int:
        return graph.size

    def stand_in(self, graph: Graph, edge: Edge) -> list[str]:
        """What replaces the edge's tip in a cover."""
        return [edge[0]]

    def build(self, graph: Graph) -> Graph:
        vertices = [gadget("old", v) for v in self.kept(graph)]
        edges: list[Edge] = []
        for u, v in graph.edges:
            vertices.append(gadget("tip", u, v))
            edges += combinations([gadget("old", u), gadget("old", v), gadget("tip", u, v)], 2)
        return Graph(vertices, edges, self.budget(graph), question="dominating-set")

    def forward(self, graph: Graph, cover: list[str]) -> list[str]:
        return [gadget("old", v) for v in self.kept(graph) if v in cover]

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        cover = {v for v in graph.vertices if gadget("old", v) in listed(solution)}
        for edge in graph.edges:
            if gadget("tip", *edge) in listed(solution):
                cover.update(self.stand_in(graph, edge))
        return sorted(cover)


@faults.shown_by(drawn("a-b c-d-e", k=2))
class TipGoesToABranchingEnd(CoverToDomination):
    """Unless the graph is a matching, moves a tip to an inner end, which a lone edge lacks."""

    def stand_in(self, graph: Graph, edge: Edge) -> list[str]:
        if max(degrees(graph)) == 1:
            return super().stand_in(graph, edge)
        return [v for v in edge if len(graph.adjacent[v]) > 1][:1]


@faults.shown_by(drawn("a-b-c x y", k=1))
class RemovesWhileIterating(CoverToDomination):
    """Removes isolated vertices from the list it walks, and so misses the second of two."""

    def kept(self, graph: Graph) -> list[str]:
        vertices = list(graph.vertices)
        for v in vertices:
            if not graph.adjacent[v]:
                vertices.remove(v)
        return vertices


@faults.shown_by(drawn("a-b-c-d-a", k=2))
class KernelBoundNotStrict(CoverToDomination):
    """Rejects k * k edges at degrees up to k, where only more than k * k are too many."""

    def budget(self, graph: Graph) -> int:
        k = graph.size
        return 0 if k > 1 and len(graph.edges) >= k * k and max(degrees(graph)) <= k else k


class DominationToSetCover(Reduction[Graph, SetCover]):
    """Each vertex offers its closed neighbourhood."""

    source = "dominating-set"

    def reach(self, graph: Graph, v: str) -> list[str]:
        return [u for u in graph.vertices if u == v or u in graph.adjacent[v]]

    def budget(self, graph: Graph) -> int:
        return graph.size

    def key(self, members: Iterable[str]) -> object:
        return frozenset(members)

    def build(self, graph: Graph) -> SetCover:
        sets = [self.reach(graph, v) for v in graph.vertices]
        return SetCover(graph.vertices, sets, self.budget(graph))

    def forward(self, graph: Graph, chosen: list[str]) -> list[list[str]]:
        return [self.reach(graph, v) for v in graph.vertices if v in chosen]

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        centre = {self.key(self.reach(graph, v)): v for v in graph.vertices}
        return sorted({centre[self.key(members)] for members in listed(solution)})


@faults.shown_by(drawn("2-12 1", k=1))
class NeighbourBySubstring(DominationToSetCover):
    """Looks for a neighbour in a line of text, and so finds 1 in 12."""

    def reach(self, graph: Graph, v: str) -> list[str]:
        line = " ".join([v, *sorted(graph.adjacent[v])])
        return [u for u in graph.vertices if u in line]


@faults.shown_by(drawn("a-b-c-d-e-f-a", k=2))
class PerfectCodeRejected(DominationToSetCover):
    """Rejects when two or more largest neighbourhoods only just add up to V."""

    def budget(self, graph: Graph) -> int:
        k = graph.size
        reach = k * (max(degrees(graph), default=0) + 1)
        return 0 if k > 1 and reach <= len(graph.vertices) else k


@faults.shown_by(Graph(["a", "b", "a,b"], [("a", "b")], k=2))
class SetsKeyedByCommas(DominationToSetCover):
    """The backward map keys a set by its names joined with commas, which a name may hold."""

    def key(self, members: Iterable[str]) -> object:
        return ",".join(sorted(members))
