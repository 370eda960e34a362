"""What an encoder returns."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from envykit.problems import Choice
from envykit.sat.cnf import FALSE, Cnf
from envykit.sat.unary import Unary

T = TypeVar("T")


@dataclass(frozen=True)
class Encoding:
    """Satisfiable exactly when the problem has a solution that costs at most the encoder's `cap`.

    A compact encoding may merge or drop symmetric solutions. In an explicit one, solutions and
    the values of the `meanings` variables correspond one to one.
    """

    cnf: Cnf
    #: From the true literals to a solution; a generator varies what the model leaves open.
    decode: Callable[[set[int], Random | None], Choice]
    #: The variables that make up a solution, each with what it says in the user's names.
    meanings: Callable[[], Iterable[tuple[int, str]]]
    #: Bounding all of these by k <= cap leaves the solutions that cost at most k.
    costs: Sequence[Unary] = ()
    #: In an explicit encoding of the four models: per agent, a literal for each item she may hold.
    holds: Sequence[Mapping[int, int]] = ()


def grouped(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of equal keys, in order of first appearance."""
    groups: dict[Hashable, list[int]] = {}
    for position, key in enumerate(keys):
        groups.setdefault(key, []).append(position)
    return list(groups.values())


def shuffled(values: Iterable[T], rng: Random | None) -> list[T]:
    order = list(values)
    if rng is not None:
        rng.shuffle(order)
    return order


def chosen(rows: Iterable[dict[int, int]], true: set[int]) -> list[int]:
    """Per row of an exactly-one table, the column whose variable is true."""
    return [next(column for column, x in row.items() if x in true) for row in rows]


def holdings(
    rows: Iterable[dict[int, int]], subjects: Sequence[str], verb: str, objects: Sequence[str]
) -> list[tuple[int, str]]:
    return [
        (x, f"{subject} {verb} {objects[column]}")
        for subject, row in zip(subjects, rows, strict=True)
        for column, x in row.items()
        if x != FALSE
    ]
