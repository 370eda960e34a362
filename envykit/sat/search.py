"""Deciding and minimising with SAT."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.certificates.checking import cost
from envykit.errors import SolverError
from envykit.heuristics import any_allocation
from envykit.methods import Finding
from envykit.models import Choice, Instance, Problem
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within

#: Conflicts spent on a low guess before turning to improving the best allocation instead.
_PATIENCE = 10_000


def search(problem: Problem) -> Iterator[Finding]:
    if isinstance(problem, Instance) and problem.is_cost:
        start = Choice(any_allocation(problem))
        yield Finding(start, conflicts=0)
        if problem.bound is None:
            yield from _minimise(problem, _cost_within(problem, start, None))
            return
    encoding = encode_within(problem, problem.bound or 0)
    with Driver(encoding.cnf) as driver:
        if driver.solve():
            yield Finding(encoding.decode(driver.true_literals, None), conflicts=driver.conflicts)
        else:
            yield Finding(is_impossible=True, conflicts=driver.conflicts)


def _minimise(problem: Instance, upper: int) -> Iterator[Finding]:
    """Doubles a low guess, since a small cap prunes well, then descends in one solver."""
    lower = spent = 0
    is_patient = True
    while lower < upper:
        cap = min(2 * lower, upper - 1) if is_patient else upper - 1
        encoding = encode_within(problem, cap)
        with Driver(encoding.cnf) as driver:
            while lower < upper:
                status = driver.solve(_PATIENCE if cap < upper - 1 else None)
                conflicts = spent + driver.conflicts
                if status is None:
                    is_patient = False
                    break
                if not status:
                    lower = cap + 1
                    yield Finding(lower_bound=lower, conflicts=conflicts)
                    break
                choice = encoding.decode(driver.true_literals, None)
                upper = _cost_within(problem, choice, cap)
                yield Finding(choice, conflicts=conflicts)
                cap = upper - 1
                driver.add((number.at_most(cap),) for number in encoding.costs)
            spent += driver.conflicts


def _cost_within(problem: Problem, choice: Choice, cap: int | None) -> int:
    value = cost(problem, choice)
    if value is None or (cap is not None and value > cap):
        raise SolverError("sat gave a solution that fails its check")
    return value
