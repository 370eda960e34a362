"""Brute force over the checkers: the reference that every other method is tested against."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, permutations, product

from envykit.definitions.checking import cost
from envykit.problems import (
    X3C,
    Choice,
    CongestionInstance,
    Formula,
    Graph,
    Instance,
    Problem,
    SharingInstance,
)
from envykit.problems.methods import IMPOSSIBLE, Finding, Method


def candidates(problem: Problem) -> Iterator[Choice]:
    """Every well-formed choice, each once. Vertex sets have exactly the size asked for."""
    if isinstance(problem, Instance) and problem.question == "location-lef":
        everyone = range(len(problem.agents))
        return (Choice(p, q) for p in permutations(everyone) for q in permutations(everyone))
    return map(Choice, _picks(problem))


def _picks(problem: Problem) -> Iterator[tuple[int, ...]]:
    if isinstance(problem, Graph):
        size = problem.size * (2 if problem.question == "biclique" else 1)
        return combinations(range(len(problem.vertices)), min(size, len(problem.vertices) + 1))
    if isinstance(problem, Formula):
        return product(*((-v, v) for v in range(1, problem.variables + 1)))
    if isinstance(problem, X3C):
        return combinations(range(len(problem.sets)), len(problem.elements) // 3)
    assert isinstance(problem, Instance)
    if isinstance(problem, SharingInstance):
        return _fillings(problem.capacity)
    items, n = range(len(problem.items)), len(problem.agents)
    if isinstance(problem, CongestionInstance):
        return product(items, repeat=n)
    return permutations(items, n)


def _fillings(capacity: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    """The distinct orders of the seats, in lexicographic order."""
    seats = [resource for resource, size in enumerate(capacity) for _ in range(size)]
    while True:
        yield tuple(seats)
        pivot = next((i for i in reversed(range(len(seats) - 1)) if seats[i] < seats[i + 1]), None)
        if pivot is None:
            return
        larger = max(i for i in range(pivot + 1, len(seats)) if seats[i] > seats[pivot])
        seats[pivot], seats[larger] = seats[larger], seats[pivot]
        seats[pivot + 1 :] = reversed(seats[pivot + 1 :])


def _search(problem: Problem) -> Iterator[Finding]:
    least: int | None = None
    for choice in candidates(problem):
        value = cost(problem, choice)
        if value is not None and (least is None or value < least):
            least = value
            yield Finding(choice)
    yield IMPOSSIBLE if least is None else Finding(lower_bound=least)


BRUTE = Method("brute", None, (), "any instance", "exponential", "the definitions", _search)
