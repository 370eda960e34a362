"""An integer program, and two solvers for it: HiGHS and CP-SAT, one thread each."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple

#: Pairs of a variable and its coefficient.
Terms = list[tuple[int, int]]


class Row(NamedTuple):
    terms: Terms
    limit: int
    is_equation: bool
    #: The row holds only if each of these Booleans has the given value.
    when: Sequence[tuple[int, bool]]


def ones(variables: Iterable[int], coefficient: int = 1) -> Terms:
    return [(variable, coefficient) for variable in variables]


class Program:
    """Variables are whole numbers from 0 to their entry in `tops`."""

    def __init__(self) -> None:
        self.tops: list[int] = []
        self.rows: list[Row] = []
        self.objective: Terms = []

    def new(self, top: int = 1) -> int:
        self.tops.append(top)
        return len(self.tops) - 1

    def one_each(self, rows: int, columns: int) -> list[list[int]]:
        matrix = [[self.new() for _ in range(columns)] for _ in range(rows)]
        for row in matrix:
            self.equal(ones(row), 1)
        return matrix

    def at_most(self, terms: Terms, limit: int, when: Sequence[tuple[int, bool]] = ()) -> None:
        self.rows.append(Row(terms, limit, False, when))

    def equal(self, terms: Terms, value: int) -> None:
        self.rows.append(Row(terms, value, True, ()))


def by_highs(program: Program) -> list[int] | None:
    """An optimal solution, or None if there is none. Conditions become the tightest big-M."""
    import numpy
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    entries, lower, upper = [], [], []
    for number, (terms, limit, is_equation, when) in enumerate(program.rows):
        if when:
            slack = max(0, sum(c * program.tops[v] for v, c in terms if c > 0) - limit)
            terms = terms + [(v, slack if value else -slack) for v, value in when]
            limit += slack * sum(value for _, value in when)
        entries += [(number, v, c) for v, c in terms]
        lower.append(limit if is_equation else -numpy.inf)
        upper.append(limit)
    rows, columns, coefficients = numpy.array(entries).T
    matrix = coo_array((coefficients, (rows, columns)), shape=(len(upper), len(program.tops)))
    costs = numpy.zeros(len(program.tops))
    for variable, coefficient in program.objective:
        costs[variable] += coefficient
    with warnings.catch_warnings():
        # SciPy warns that it hands `threads` to HiGHS unread.
        warnings.simplefilter("ignore")
        result = milp(
            costs,
            integrality=numpy.ones_like(costs),
            bounds=Bounds(0, program.tops),
            constraints=LinearConstraint(matrix.tocsr(), lower, upper),
            options={"threads": 1},
        )
    if result.status not in (0, 2):
        raise RuntimeError(result.message)
    return None if result.status == 2 else [round(value) for value in result.x]


def by_cpsat(program: Program) -> list[int] | None:
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    variables = [model.new_int_var(0, top, "") for top in program.tops]

    def total(terms: Terms) -> cp_model.LinearExpr:
        return cp_model.LinearExpr.weighted_sum(
            [variables[v] for v, _ in terms], [c for _, c in terms]
        )

    for terms, limit, is_equation, when in program.rows:
        row = model.add(total(terms) == limit if is_equation else total(terms) <= limit)
        if when:
            row.only_enforce_if([variables[v] if value else ~variables[v] for v, value in when])
    if program.objective:
        model.minimize(total(program.objective))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise RuntimeError(solver.status_name(status))
    return None if status == cp_model.INFEASIBLE else [solver.value(v) for v in variables]
