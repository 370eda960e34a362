"""From colourings, cycles and triangles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, permutations
from typing import Any

import cpmpy as cp
import networkx as nx

from benchmarks.faults.common import FaultList, allocated, as_networkx, drawn, listed
from envykit import X3C, CustomProblem, Formula, Graph, Reduction, Solution

faults = FaultList()
COLOURS = range(3)


class ColouringToSat(Reduction[Graph, Formula]):
    """A variable for each vertex and colour. A vertex with several takes the first."""

    source = "3-colouring"

    def variable(self, graph: Graph, v: str, colour: int) -> int:
        return 3 * graph.vertices.index(v) + colour + 1

    def is_hopeless(self, graph: Graph) -> bool:
        """By Turán's theorem, three colours allow at most V * V / 3 edges."""
        return 3 * len(graph.edges) > len(graph.vertices) ** 2

    def build(self, graph: Graph) -> Formula:
        if self.is_hopeless(graph):
            return Formula([[1], [-1]])
        clauses = [[self.variable(graph, v, c) for c in COLOURS] for v in graph.vertices]
        for edge in graph.edges:
            clauses += [[-self.variable(graph, v, c) for v in edge] for c in COLOURS]
        return Formula(clauses)

    def forward(self, graph: Graph, classes: list[list[str]]) -> list[int]:
        used = enumerate(filter(None, classes))
        true = {self.variable(graph, v, c) for c, members in used for v in members}
        return [i if i in true else -i for i in range(1, self.build(graph).variables + 1)]

    def backward(self, graph: Graph, solution: Solution) -> list[list[str]]:
        classes: list[list[str]] = [[], [], []]
        for v in graph.vertices:
            colour = min(c for c in COLOURS if self.variable(graph, v, c) in listed(solution))
            classes[colour].append(v)
        return classes


@faults.shown_by(drawn("a-b-c-d-e-f-a-c-e-a b-d-f-b"))
class TuranBoundNotStrict(ColouringToSat):
    """Rejects a graph above three vertices that meets Turán's bound exactly."""

    def is_hopeless(self, graph: Graph) -> bool:
        return 3 * len(graph.edges) >= len(graph.vertices) ** 2 > 9


@faults.shown_by(drawn("a-b-c-d-e-f-a a-h-b c-h-d e-h-f"))
class EveryLargeWheelIsOdd(ColouringToSat):
    """Rejects a vertex whose five or more neighbours form a ring, even a ring of even length."""

    def is_hopeless(self, graph: Graph) -> bool:
        rims = [rim for rim in graph.adjacent.values() if len(rim) >= 5]
        return any(all(len(graph.adjacent[v] & rim) == 2 for v in rim) for rim in rims)


@faults.shown_by(Graph(range(11), [*pairwise(range(11)), *((i, i + 2) for i in range(9))]))
class ColourInTheTensDigit(ColouringToSat):
    """Numbers a variable ten times its colour plus its vertex: an eleventh vertex collides."""

    def variable(self, graph: Graph, v: str, colour: int) -> int:
        return 10 * colour + graph.vertices.index(v) + 1


@dataclass(frozen=True)
class Relay(CustomProblem):
    """Each runner hands the baton to one whom she knows, and it visits all before it returns."""

    known: tuple[tuple[int, ...], ...]

    def choices(self) -> dict[int, tuple[int, ...]]:
        # Keeping the baton is never right, but gives everybody an option.
        return {runner: (runner, *others) for runner, others in enumerate(self.known)}

    def complaints(self, chosen: Mapping[int, int]) -> Iterator[str]:
        visited, holder = set(), 0
        for _ in self.known:
            holder = chosen[holder]
            visited.add(holder)
        if holder != 0 or len(visited) < len(self.known):
            yield "the baton does not go round once"

    def constraints(self, x: Mapping[int, Mapping[int, Any]]) -> Iterator[object]:
        following = cp.intvar(0, len(x) - 1, shape=len(x))
        yield cp.Circuit(following)
        for runner, options in x.items():
            for other, is_next in options.items():
                yield is_next.implies(following[runner] == other)


class CycleToRelay(Reduction[Graph, Relay]):
    """The vertices are the runners, by position."""

    source = "hamiltonian-cycle"
    relay = Relay

    def unmet_promise(self, graph: Graph) -> str | None:
        return None if len(graph.vertices) >= 3 else "there must be three vertices"

    def onward(self, graph: Graph, v: str) -> list[int]:
        return [i for i, u in enumerate(graph.vertices) if u in graph.adjacent[v]]

    def build(self, graph: Graph) -> Relay:
        return self.relay(tuple(tuple(self.onward(graph, v)) for v in graph.vertices))

    def forward(self, graph: Graph, cycle: list[str]) -> dict[int, int]:
        return dict(pairwise(graph.vertices.index(v) for v in [*cycle, cycle[0]]))

    def backward(self, graph: Graph, solution: Solution) -> list[str]:
        order = [0]
        while len(order) < len(graph.vertices):
            order.append(allocated(solution)[order[-1]])
        return [graph.vertices[i] for i in order]


class RelayWithoutShortLoops(Relay):
    def constraints(self, x: Mapping[int, Mapping[int, Any]]) -> Iterator[object]:
        for runner in x:
            yield sum(options[runner] for options in x.values() if runner in options) == 1
        for length in range(1, min(5, len(x))):
            for loop in permutations(x, length):
                steps = list(pairwise([*loop, loop[0]]))
                if loop[0] == min(loop) and all(v in x[u] for u, v in steps):
                    yield cp.any([~x[u][v] for u, v in steps])


@faults.shown_by(drawn("a-b-c-d-e-a v-w-x-y-z-v"))
class OnlyShortLoopsForbidden(CycleToRelay):
    """The target's constraints forbid loops of up to four runners, but allow two of five."""

    relay = RelayWithoutShortLoops


@faults.shown_by(drawn("a-b-c-d-e-f-a"))
class BipartiteHasNoCycle(CycleToRelay):
    """Rejects every bipartite graph, where only those with unequal sides are hopeless."""

    def onward(self, graph: Graph, v: str) -> list[int]:
        return [] if nx.is_bipartite(as_networkx(graph)) else super().onward(graph, v)


@faults.shown_by(drawn("a-b-c-d-a"), witness=["b", "c", "d", "a"])
class CycleStartsAtFirstVertex(CycleToRelay):
    """The forward map assumes that the cycle is written from the graph's first vertex."""

    def forward(self, graph: Graph, cycle: list[str]) -> dict[int, int]:
        return dict(pairwise([*(graph.vertices.index(v) for v in cycle), 0]))


class TrianglesToExactCover(Reduction[Graph, X3C]):
    """The vertices are the elements, and the triangles the sets."""

    source = "partition-into-triangles"

    def elements(self, graph: Graph) -> Sequence[str]:
        return graph.vertices

    def triangles(self, graph: Graph) -> list[tuple[str, ...]]:
        return [
            triple
            for triple in combinations(self.elements(graph), 3)
            if all(v in graph.adjacent[u] for u, v in combinations(triple, 2))
        ]

    def build(self, graph: Graph) -> X3C:
        return X3C(self.elements(graph), self.triangles(graph))

    def forward(self, graph: Graph, triangles: list[list[str]]) -> list[list[str]]:
        return [triangle for triangle in triangles if triangle]

    def backward(self, graph: Graph, solution: Solution) -> list[list[str]]:
        return listed(solution)


@faults.shown_by(drawn("a-b-c-a x y z"))
class VerticesFromEdges(TrianglesToExactCover):
    """Collects the elements from the edge list, and so loses the isolated vertices."""

    def elements(self, graph: Graph) -> Sequence[str]:
        return sorted({v for edge in graph.edges for v in edge}) or graph.vertices


@faults.shown_by(drawn("a-b-c-a x-y-z-x"))
class OneSearchReachesAll(TrianglesToExactCover):
    """Collects the triangles by one search from the first vertex, as if the graph is connected."""

    def triangles(self, graph: Graph) -> list[tuple[str, ...]]:
        reached: set[str] = next(nx.connected_components(as_networkx(graph)), set())
        return [triple for triple in super().triangles(graph) if triple[0] in reached]


@faults.shown_by(drawn("0 1 2 3 4 5 6 7 8 0-4-5-0 1-2-6-1 3-7-8-3"))
class TrianglesByFingerprint(TrianglesToExactCover):
    """Tells triangles apart by their positions' sum and sum of squares, which two can share."""

    def triangles(self, graph: Graph) -> list[tuple[str, ...]]:
        found = {}
        for triple in super().triangles(graph):
            positions = [graph.vertices.index(v) for v in triple]
            found[sum(positions), sum(i * i for i in positions)] = triple
        return list(found.values())
