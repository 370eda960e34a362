"""Models of the source problems."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, product
from typing import TYPE_CHECKING

from envykit.integer.program import Program, booleans
from envykit.problems import X3C, Choice, Formula, Graph

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar


def graph(model: CpModel, problem: Graph) -> Program:
    flags = booleans(model, len(problem.vertices))
    chosen = dict(zip(problem.vertices, flags, strict=True))
    groups, classes = [problem.vertices], list(problem.classes or ())
    size = min(problem.size, len(flags) + 1)
    clashes: Iterable[tuple[str, ...]] = problem.edges
    if problem.question == "clique":
        clashes = _unjoined(problem, combinations(problem.vertices, 2))
    elif problem.question == "biclique":
        groups, clashes = classes, _unjoined(problem, product(*classes))
    elif problem.question == "multicolored-is":
        groups, size = classes, 1
    for group in groups:
        model.add(sum(chosen[vertex] for vertex in group) == size)
    for u, v in clashes:
        model.add_bool_or([~chosen[u], ~chosen[v]])
    return _subset(flags)


def formula(model: CpModel, problem: Formula) -> Program:
    truth = dict(enumerate(booleans(model, problem.variables), 1))
    for clause in problem.clauses:
        model.add_bool_or(
            [truth[literal] if literal > 0 else ~truth[-literal] for literal in clause]
        )
    return Program(lambda value: Choice([v if value(flag) else -v for v, flag in truth.items()]))


def exact_cover(model: CpModel, problem: X3C) -> Program:
    flags = booleans(model, len(problem.sets))
    covering: dict[str, list[IntVar]] = {element: [] for element in problem.elements}
    for flag, members in zip(flags, problem.sets, strict=True):
        for element in members:
            covering[element].append(flag)
    for candidates in covering.values():
        model.add_exactly_one(candidates)
    return _subset(flags)


def _unjoined(problem: Graph, pairs: Iterable[tuple[str, ...]]) -> list[tuple[str, ...]]:
    return [(u, v) for u, v in pairs if v not in problem.adjacent[u]]


def _subset(flags: list[IntVar]) -> Program:
    return Program(lambda value: Choice([i for i, flag in enumerate(flags) if value(flag)]))
