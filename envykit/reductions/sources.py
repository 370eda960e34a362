"""Source instances for testing reductions: random ones, all small ones, and nearby ones."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement, permutations, product
from random import Random
from typing import Any

from envykit.errors import InputError
from envykit.problems import X3C, Formula, Graph, Source

_LARGEST_ATLAS_GRAPH = 7


def random_source(question: str, rng: Random, size: int) -> Source:
    """At most `size` vertices, variables or elements, aimed at the line between yes and no."""
    if question == "sat":
        variables = range(1, rng.randint(1, size) + 1)
        widths = rng.choice([(3,), (2, 3), (1, 2, 2, 3)])
        clauses = [
            [v * rng.choice((1, -1)) for v in rng.sample(variables, min(len(variables), width))]
            for width in rng.choices(widths, k=rng.randint(1, 4 * len(variables)))
        ]
        return Formula(clauses, len(variables), question=question)
    if question == "x3c":
        elements = range(1, 3 * rng.randint(1, max(1, size // 3)) + 1)
        sets = [sorted(rng.sample(elements, 3)) for _ in range(rng.randint(0, 2 * len(elements)))]
        return X3C(elements, sets, question=question)
    vertices, density = range(1, rng.randint(min(2, size), size) + 1), rng.uniform(0.2, 0.9)
    edges = [pair for pair in combinations(vertices, 2) if rng.random() < density]
    if question in ("clique", "independent-set"):
        return Graph(vertices, edges, rng.randint(1, len(vertices)), question=question)
    parts = 2 if question == "biclique" else rng.randint(1, min(3, len(vertices)))
    order = rng.sample(vertices, len(vertices))
    classes = [sorted(order[part::parts]) for part in range(parts)]
    if question == "multicolored-is":
        return Graph(vertices, edges, classes=classes, question=question)
    across = [(u, v) for u, v in edges if (u in classes[0]) != (v in classes[0])]
    return Graph(
        vertices, across, rng.randint(1, len(classes[0])), classes=classes, question=question
    )


def all_sources(question: str, size: int) -> Iterator[Source]:
    """Graphs of up to `size` vertices, up to isomorphism; otherwise that many clauses or sets."""
    if question == "sat":
        return _all_formulas(size)
    if question == "x3c":
        return _all_covers(size)
    if size > _LARGEST_ATLAS_GRAPH:
        raise InputError(f"graphs go up to {_LARGEST_ATLAS_GRAPH} vertices", "exhaustive")
    return _all_graphs(question, size)


def _all_formulas(size: int) -> Iterator[Formula]:
    """Sets of clauses over up to three variables, each clause with one to three of them."""
    for variables in range(1, min(size, 3) + 1):
        signs = product((0, 1, -1), repeat=variables)
        clauses = [[v * s for v, s in enumerate(row, 1) if s] for row in signs if any(row)]
        for count in range(1, size + 1):
            for chosen in combinations(clauses, count):
                yield Formula(chosen, variables, question="sat")


def _all_covers(size: int) -> Iterator[X3C]:
    for elements in (range(1, n + 1) for n in range(3, size + 1, 3)):
        for count in range(size + 1):
            for sets in combinations_with_replacement(combinations(elements, 3), count):
                yield X3C(elements, sets, question="x3c")


def _all_graphs(question: str, size: int) -> Iterator[Graph]:
    import networkx as nx

    for shape in nx.graph_atlas_g():
        n, edges = len(shape), [(u + 1, v + 1) for u, v in shape.edges]
        if not 1 <= n <= size:
            continue
        vertices = range(1, n + 1)
        if question in ("clique", "independent-set"):
            yield from (Graph(vertices, edges, k, question=question) for k in vertices)
            continue
        links = set(map(frozenset, edges))
        symmetries = [
            image
            for image in permutations(vertices)
            if all(frozenset((image[u - 1], image[v - 1])) in links for u, v in edges)
        ]
        is_sided = question == "biclique"
        seen = set()
        for colours in product((0, 1), repeat=n) if is_sided else _partitions(n):
            if colours in seen or (
                is_sided and any(colours[u - 1] == colours[v - 1] for u, v in edges)
            ):
                continue
            for image in symmetries:
                moved = tuple(colours[v - 1] for v in image)
                order = list(dict.fromkeys(moved))
                seen.add(moved if is_sided else tuple(map(order.index, moved)))
            parts = range(2 if is_sided else max(colours) + 1)
            classes = [[v for v in vertices if colours[v - 1] == part] for part in parts]
            for k in range(1, len(classes[0]) + 1) if is_sided else [None]:
                yield Graph(vertices, edges, k, classes=classes, question=question)


def _partitions(n: int) -> list[tuple[int, ...]]:
    """Each partition of n positions once, with classes numbered in order of first use."""
    found: list[tuple[int, ...]] = [(0,)]
    for _ in range(n - 1):
        found = [(*colours, c) for colours in found for c in range(max(colours) + 2)]
    return found


def one_change_away(source: Source) -> Iterator[Source]:
    if isinstance(source, Graph):
        sides = source.classes if source.question == "biclique" else None
        for u, v in product(*sides) if sides else combinations(source.vertices, 2):
            rest = [edge for edge in source.edges if set(edge) != {u, v}]
            yield source.replace(edges=rest if v in source.adjacent[u] else [*rest, (u, v)])
    elif isinstance(source, Formula):
        for j, clause in enumerate(source.clauses):
            for i, literal in enumerate(clause):
                flipped = _with(clause, i, -literal)
                yield source.replace(clauses=_with(source.clauses, j, flipped))
    else:
        # Swapping elements between two sets keeps every element's number of sets.
        for (i, first), (j, second) in combinations(enumerate(source.sets), 2):
            for (p, x), (q, y) in product(enumerate(first), enumerate(second)):
                if x not in second and y not in first:
                    sets = _with(source.sets, i, _with(first, p, y))
                    yield source.replace(sets=_with(sets, j, _with(second, q, x)))


def one_step_smaller(source: Source) -> Iterator[Source]:
    if isinstance(source, Graph):
        yield from _smaller_graphs(source)
    elif isinstance(source, Formula):
        for j, clause in enumerate(source.clauses):
            yield source.replace(clauses=_with(source.clauses, j))
            for i in range(len(clause)):
                yield source.replace(clauses=_with(source.clauses, j, _with(clause, i)))
        for gone in range(1, source.variables + 1):
            clauses = [
                [x - (x > gone) + (x < -gone) for x in clause if abs(x) != gone]
                for clause in source.clauses
            ]
            yield source.replace(clauses=clauses, variables=source.variables - 1)
    else:
        for j, members in enumerate(source.sets):
            yield source.replace(
                elements=[e for e in source.elements if e not in members],
                sets=[s for s in source.sets if set(s).isdisjoint(members)],
            )
            yield source.replace(sets=_with(source.sets, j))


def _smaller_graphs(graph: Graph) -> Iterator[Graph]:
    has_k = graph.question != "multicolored-is"
    for gone in graph.vertices:
        classes = graph.classes and [[v for v in c if v != gone] for c in graph.classes]
        rest = graph.replace(
            vertices=[v for v in graph.vertices if v != gone],
            edges=[edge for edge in graph.edges if gone not in edge],
            classes=classes if has_k else [c for c in classes or () if c],
            k=graph.k if has_k else None,
        )
        yield rest
        if has_k and graph.size > 1:
            yield rest.replace(k=graph.size - 1)
    for position in range(len(graph.edges)):
        yield graph.replace(edges=_with(graph.edges, position))
    if has_k and graph.size > 1:
        yield graph.replace(k=graph.size - 1)


def _with(values: tuple[Any, ...], position: int, *replacement: Any) -> tuple[Any, ...]:
    return (*values[:position], *replacement, *values[position + 1 :])
