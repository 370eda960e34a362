"""Clauses over fresh variables, with the two constants folded away."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import combinations

TRUE, FALSE = 1, -1

_MOST_PAIRWISE = 6


class Cnf:
    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[Sequence[int]] = [(TRUE,)]

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def several(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def add(self, *literals: int) -> None:
        if TRUE not in literals:
            if FALSE in literals or not literals:
                literals = tuple(x for x in literals if x != FALSE) or (FALSE,)
            self.clauses.append(literals)

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that is true exactly when one of `literals` is."""
        live = [x for x in literals if x != FALSE]
        if TRUE in live:
            return TRUE
        if len(live) < 2:
            return live[0] if live else FALSE
        some = self.new()
        self.clauses += [(-x, some) for x in live]
        self.clauses.append((-some, *live))
        return some

    def prefixes(self, groups: Iterable[Sequence[int]]) -> list[int]:
        """Per group, "this or an earlier group has a true literal". At most one literal is true."""
        found, before = [], FALSE
        for group in groups:
            here = self.at_most_one(group, named=True)
            self.add(-before, -here)
            before = self.any_of((before, here))
            found.append(before)
        return found

    def at_most_one(self, literals: Sequence[int], *, named: bool = False) -> int:
        """If `named`, returns a literal for "one is true"."""
        while len(literals) > _MOST_PAIRWISE:
            groups = (literals[start : start + 4] for start in range(0, len(literals), 4))
            literals = [self.at_most_one(group, named=True) for group in groups]
        self.clauses += combinations([-x for x in literals], 2)
        return self.any_of(literals) if named else FALSE

    def exactly_one(self, literals: Sequence[int]) -> None:
        self.add(*literals)
        self.at_most_one(literals)
