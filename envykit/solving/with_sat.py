"""Deciding and minimising with SAT."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.algorithms.heuristics import any_allocation, envy_free_houses
from envykit.definitions.checking import cost
from envykit.errors import SolverError
from envykit.problems import Choice, HouseInstance, Problem
from envykit.problems.methods import IMPOSSIBLE, Finding
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within
from envykit.solving import constrained

#: Conflicts spent on a low guess before turning to improving the best allocation instead.
_PATIENCE = 10_000
#: Above 0, a cap on the envious prunes nothing, so small guesses would only repeat the encoding.
_FIRST_COUNT = 16


def search(problem: Problem, budget: int | None = None) -> Iterator[Finding]:
    """With a `budget`, gives up after about that many conflicts."""
    if problem.is_constrained and constrained.allowed_allocation(problem) is None:
        yield IMPOSSIBLE
        return
    if problem.is_cost:
        start, lower = _start(problem)
        if start is None:
            yield IMPOSSIBLE
            return
        yield Finding(start, lower, conflicts=0)
        if problem.bound is None:
            yield from _minimise(problem, lower, _cost_within(problem, start, None), budget)
            return
    encoding = encode_within(problem, problem.bound or 0)
    with Driver(encoding.cnf) as driver:
        status = driver.solve(budget)
        if status:
            yield Finding(encoding.decode(driver.true_literals, None), conflicts=driver.conflicts)
        else:
            yield Finding(is_impossible=status is not None, conflicts=driver.conflicts)


def _start(problem: Problem) -> tuple[Choice | None, int]:
    """A first allocation and a lower bound. For houses, a matching tells whether 0 is reached."""
    if problem.is_constrained:
        return constrained.first_allocation(problem), 0
    is_house = isinstance(problem, HouseInstance)
    envy_free = envy_free_houses(problem) if isinstance(problem, HouseInstance) else None
    return Choice(envy_free or any_allocation(problem)), int(is_house and not envy_free)


def _minimise(problem: Problem, lower: int, upper: int, budget: int | None) -> Iterator[Finding]:
    """Doubles a low guess, since a small cap prunes well, then descends in one solver."""
    spent = 0
    is_patient = True
    while lower < upper:
        guess = (
            max(2 * lower, _FIRST_COUNT) if lower and problem.question == "envious" else 2 * lower
        )
        cap = min(guess, upper - 1) if is_patient else upper - 1
        encoding = encode_within(problem, cap)
        with Driver(encoding.cnf) as driver:
            while lower < upper:
                is_guess = cap < upper - 1
                status = driver.solve(_allowance(is_guess, budget, spent + driver.conflicts))
                conflicts = spent + driver.conflicts
                if status is None and not is_guess:
                    return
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


def _allowance(is_guess: bool, budget: int | None, spent: int) -> int | None:
    """Guesses get half of a budget, so that the rest still yields a good allocation."""
    if budget is None:
        return _PATIENCE if is_guess else None
    return max(1, (budget // 2 if is_guess else budget) - spent)


def _cost_within(problem: Problem, choice: Choice, cap: int | None) -> int:
    value = cost(problem, choice)
    if value is None or (cap is not None and value > cap):
        raise SolverError("sat gave a solution that fails its check")
    return value
