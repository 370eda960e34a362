"""The definitions of the source problems."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, product

from envykit.definitions.complaint import Complaint
from envykit.problems import X3C, Choice, Formula, Graph


def not_clique(graph: Graph, choice: Choice) -> Iterator[Complaint]:
    chosen = _vertices(graph, choice)
    yield from _too_few(chosen, graph.size, "")
    for u, v in combinations(chosen, 2):
        if v not in graph.adjacent[u]:
            yield Complaint(f"{u} and {v} are not adjacent")


def not_independent(graph: Graph, choice: Choice) -> Iterator[Complaint]:
    chosen = _vertices(graph, choice)
    yield from _too_few(chosen, graph.size, "")
    for u, v in combinations(chosen, 2):
        if v in graph.adjacent[u]:
            yield Complaint(f"{u} and {v} are adjacent")


def not_multicolored(graph: Graph, choice: Choice) -> Iterator[Complaint]:
    chosen = set(_vertices(graph, choice))
    for number, members in enumerate(graph.classes or (), 1):
        if (taken := len(chosen.intersection(members))) != 1:
            yield Complaint(f"class {number} has {taken} chosen vertices, not one")
    yield from not_independent(graph, choice)


def not_biclique(graph: Graph, choice: Choice) -> Iterator[Complaint]:
    chosen = set(_vertices(graph, choice))
    left, right = ([v for v in side if v in chosen] for side in graph.classes or ())
    yield from _too_few(left, graph.size, " on the first side")
    yield from _too_few(right, graph.size, " on the second side")
    for u, v in product(left, right):
        if v not in graph.adjacent[u]:
            yield Complaint(f"{u} and {v} are not adjacent")


def not_satisfying(formula: Formula, choice: Choice) -> Iterator[Complaint]:
    true = set(choice.picks)
    for literal in sorted(true):
        if not 1 <= abs(literal) <= formula.variables:
            yield Complaint(f"{literal} is not a literal of the formula")
        elif literal > 0 and -literal in true:
            yield Complaint(f"variable {literal} is both true and false")
    for number, clause in enumerate(formula.clauses, 1):
        if true.isdisjoint(clause):
            yield Complaint(f"clause {number} ({' '.join(map(str, clause))}) has no true literal")


def not_exact_cover(problem: X3C, choice: Choice) -> Iterator[Complaint]:
    covered = Counter(element for chosen in choice.picks for element in problem.sets[chosen])
    for element in problem.elements:
        if covered[element] != 1:
            yield Complaint(f"element {element} is covered {covered[element]} times, not once")


def _vertices(graph: Graph, choice: Choice) -> list[str]:
    return [graph.vertices[vertex] for vertex in sorted(set(choice.picks))]


def _too_few(chosen: list[str], k: int, where: str) -> Iterator[Complaint]:
    if len(chosen) < k:
        yield Complaint(f"{len(chosen)} different vertices are chosen{where}, fewer than {k}")
