"""Branch and bound on HiGHS that keeps its dual solutions, as the nodes of a proof."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from envykit.certificates.exact.branching import Node, Row
from envykit.certificates.verdicts import Progressing
from envykit.integer.linear import UNIT, Floats, Integers, LinearProgram, Relaxed, Rows

_STEPS_A_TURN = 2_000
_NEARLY_WHOLE = 1e-4
#: A split is tried out until its gains were seen this often; at most so many at a node.
_RELIABLE, _MOST_TRIED = 2, 8
_STEPS_A_TRY = 40
#: Multipliers are written in the first of these units that is fine enough.
_UNITS = (12, 120, 5_040, UNIT)
_UNIT_FOR_SETTLING = 5_040
#: A tree with more multipliers than this would be too large a file.
_MOST_MULTIPLIERS = 60_000_000


class _Case(NamedTuple):
    """The ends of the variables that can be split."""

    lower: Integers
    upper: Integers
    #: The last split: its variable and value, how far that moved it, and the bound before.
    origin: tuple[int, int, float, int] | None = None

    def fixing(self, variables: Integers | int, values: Integers | int) -> _Case:
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[variables] = upper[variables] = values
        return _Case(lower, upper)


class TreeSearch:
    """The last row limits the cost. Only the first `splittable` variables are branched on.

    Every case must have a fractional solution of the other rows, or break one of the first two.
    """

    def __init__(self, rows: Sequence[Row], splittable: int) -> None:
        *others, budget = rows
        program = Rows()
        width = 1 + max(max(row.terms, default=0) for row in rows)
        for variable in range(width):
            program.variable(-budget.terms.get(variable, 0))
        for terms, limit in others:
            program.at_least(limit, list(terms), list(terms.values()))
        self._program = LinearProgram(program)
        self._cap, self._splittable = -budget.limit, splittable
        entries = (program.coefficients, program.columns, program.starts)
        self._columns = csr_array(entries, shape=(len(others), width), dtype=np.int64).T.tocsr()
        self._costs, self._limits = np.array(program.costs), np.array(program.limits)
        #: By value and variable: the bound gained for each unit moved, and how often it was seen.
        self._gains, self._seen = np.zeros((2, splittable)), np.zeros((2, splittable))

    def run(self) -> Progressing[list[Node] | None]:
        """The tree, or None if the rows have a solution or the tree grows too large."""
        root = _Case(np.zeros(self._splittable, np.int64), np.ones(self._splittable, np.int64))
        if leaf := self._closing(root, self._program.by_interior_point()):
            return [leaf]
        tree: list[Node] = []
        waiting = [root]
        while waiting:
            if len(tree) * len(self._limits) > _MOST_MULTIPLIERS:
                return None
            case = waiting.pop()
            if leaf := self._plainly_impossible(case):
                tree.append(leaf)
                continue
            while True:
                yield f"the branching tree has {len(tree):,} nodes"
                relaxed = self._solved(case, _STEPS_A_TURN)
                if not relaxed.is_unfinished:
                    break
            if leaf := self._closing(case, relaxed):
                tree.append(leaf)
                continue
            values = relaxed.values[: self._splittable]
            fractional = np.flatnonzero(np.minimum(values, 1 - values) > _NEARLY_WHOLE)
            if not len(fractional):
                return None
            case = self._settled(case, relaxed, tree)
            variable = self._best_split(case, relaxed, fractional)
            tree.append({"split": variable})
            waiting += reversed(self._children(case, relaxed, variable))
        return tree

    def _solved(self, case: _Case, steps: int) -> Relaxed:
        self._program.confine(case.lower, case.upper)
        relaxed = self._program.by_simplex(steps, self._cap + 0.01)
        if case.origin is not None:
            variable, value, moved, before = case.origin
            self._gains[value, variable] += max(0, relaxed.bound - before) / UNIT / moved
            self._seen[value, variable] += 1
        return relaxed

    def _children(self, case: _Case, relaxed: Relaxed, variable: int) -> list[_Case]:
        now = relaxed.values[variable]
        return [
            case.fixing(variable, x)._replace(origin=(variable, x, abs(x - now), relaxed.bound))
            for x in (0, 1)
        ]

    def _best_split(self, case: _Case, relaxed: Relaxed, fractional: Integers) -> int:
        """Reliability branching (Achterberg, Koch and Martin, 2005)."""
        values = relaxed.values[fractional]

        def promise() -> Floats:
            seen = self._seen[:, fractional]
            usual = (self._gains.sum(axis=1) + 1) / (self._seen.sum(axis=1) + 1)
            rates = np.where(seen, self._gains[:, fractional] / np.maximum(seen, 1), usual[:, None])
            gains: Floats = np.prod(rates * [values, 1 - values] + 1e-3, axis=0)
            return gains

        for variable in fractional[np.argsort(-promise(), kind="stable")[:_MOST_TRIED]].tolist():
            if self._seen[:, variable].min() < _RELIABLE:
                for child in self._children(case, relaxed, variable):
                    if not self._plainly_impossible(child):
                        self._solved(child, _STEPS_A_TRY)
        return int(fractional[np.argmax(promise())])

    def _sum(self, case: _Case, dual: Integers, unit: int) -> tuple[Integers, int]:
        """As the checker has them: the rows' sum on the splittable variables, and its room."""
        terms = self._columns @ dual - unit * self._costs
        first, rest = terms[: self._splittable], terms[self._splittable :]
        most = first @ np.where(first > 0, case.upper, case.lower) + rest[rest > 0].sum()
        return first, int(most - dual @ self._limits) + unit * self._cap

    def _plainly_impossible(self, case: _Case) -> Node | None:
        for row in (0, 1):
            dual = np.zeros_like(self._limits)
            dual[row] = 1
            if self._sum(case, dual, 0)[1] < 0:
                return {"dual": [*dual.tolist(), 0]}
        return None

    def _closing(self, case: _Case, relaxed: Relaxed) -> Node | None:
        for unit in _UNITS if relaxed.bound > self._cap * UNIT else ():
            dual = _in_unit(relaxed, unit)
            if self._sum(case, dual, unit)[1] < 0:
                return {"dual": [*dual.tolist(), unit]}
        return None

    def _settled(self, case: _Case, relaxed: Relaxed, tree: list[Node]) -> _Case:
        """Fixes the variables whose other value the dual solution rules out."""
        unit = _UNIT_FOR_SETTLING
        dual = _in_unit(relaxed, unit)
        terms, room = self._sum(case, dual, unit)
        settled = np.flatnonzero((case.lower < case.upper) & (np.abs(terms) > room))
        if not len(settled) or room < 0:
            return case
        tree.append({"dual": [*dual.tolist(), unit], "settles": settled.tolist()})
        return case.fixing(settled, (terms[settled] > 0).astype(np.int64))


def _in_unit(relaxed: Relaxed, unit: int) -> Integers:
    rounded: Integers = np.rint(relaxed.multipliers * (unit / UNIT)).astype(np.int64)
    return rounded
