"""The source problems. Every encoding here is explicit."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, product

from envykit.problems import X3C, Choice, Formula, Graph
from envykit.sat.cnf import Cnf
from envykit.sat.encoding import Encoding
from envykit.sat.unary import bit, constant, require_sum


def encode_graph(graph: Graph, cap: int, explicit: bool) -> Encoding:
    cnf = Cnf()
    taken = dict(zip(graph.vertices, cnf.several(len(graph.vertices)), strict=True))
    classes = graph.classes or ()
    clashes: Sequence[tuple[str, ...]] = graph.edges
    if graph.question in ("clique", "biclique"):
        pairs = combinations(graph.vertices, 2) if graph.question == "clique" else product(*classes)
        clashes = [pair for pair in pairs if pair[1] not in graph.adjacent[pair[0]]]
    for u, v in clashes:
        cnf.add(-taken[u], -taken[v])
    size = 1 if graph.question == "multicolored-is" else graph.size
    for part in classes if graph.question in ("multicolored-is", "biclique") else [graph.vertices]:
        require_sum(cnf, [bit(taken[v]) for v in part], constant(size))
    return _subset(cnf, list(taken.values()), graph.vertices)


def encode_x3c(problem: X3C, cap: int, explicit: bool) -> Encoding:
    cnf = Cnf()
    taken = cnf.several(len(problem.sets))
    covers: dict[str, list[int]] = {element: [] for element in problem.elements}
    for x, members in zip(taken, problem.sets, strict=True):
        for element in members:
            covers[element].append(x)
    for cover in covers.values():
        cnf.exactly_one(cover)
    return _subset(cnf, taken, [f"{{{', '.join(members)}}}" for members in problem.sets])


def encode_formula(formula: Formula, cap: int, explicit: bool) -> Encoding:
    cnf = Cnf()
    variables = dict(enumerate(cnf.several(formula.variables), 1))
    for clause in formula.clauses:
        cnf.add(*(variables[x] if x > 0 else -variables[-x] for x in clause))
    return Encoding(
        cnf,
        lambda true, rng: Choice([v if x in true else -v for v, x in variables.items()]),
        lambda: [(x, f"variable {v} is true") for v, x in variables.items()],
    )


def _subset(cnf: Cnf, taken: list[int], names: Sequence[str]) -> Encoding:
    return Encoding(
        cnf,
        lambda true, rng: Choice([position for position, x in enumerate(taken) if x in true]),
        lambda: [(x, f"{name} is chosen") for x, name in zip(taken, names, strict=True)],
    )
