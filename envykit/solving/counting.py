"""Counting and listing the solutions of a question."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import islice
from typing import Any

from envykit.definitions.checking import judge
from envykit.errors import SolverError
from envykit.problems import Choice, Problem, Solution, as_problem
from envykit.problems.adapted import Adapted
from envykit.runner.isolation import stream_until
from envykit.sat.enumeration import every_choice, varied_choices
from envykit.solving.answering import deadline_after, solve
from envykit.solving.own_problems import every_solution


def solutions(
    problem: Any,
    question: str | None = None,
    bound: int | None = None,
    *,
    limit: int | None = None,
    seed: int | None = None,
    time_limit: float | None = None,
) -> Generator[Solution, None, None]:
    """Different solutions, each checked; for a cost question without a bound, the optimal ones.

    Without a seed these are all there are. With one they are a varied sample, which is much
    faster on large instances. Raises TimeoutError at the time limit.
    """
    deadline = deadline_after(time_limit)
    posed = as_problem(problem).asking(question, bound)
    if posed.is_cost and posed.bound is None:
        best = solve(posed, time_limit=time_limit)
        if best.answer != "optimal":
            raise TimeoutError("the time limit passed before the least cost was known")
        posed = posed.asking(bound=best.value)
    with closing(stream_until(deadline, _checked_choices, posed, limit, seed)) as choices:
        for choice in choices:
            if choice is None:
                return
            yield posed.to_solution(choice)
    raise TimeoutError("the time limit passed before all solutions were found")


def count(
    problem: Any,
    question: str | None = None,
    bound: int | None = None,
    *,
    time_limit: float | None = None,
) -> int | None:
    """The number of `solutions`, or None if the time limit passes first."""
    try:
        return sum(1 for _ in solutions(problem, question, bound, time_limit=time_limit))
    except TimeoutError:
        return None


def _checked_choices(
    problem: Problem, limit: int | None, seed: int | None
) -> Iterator[Choice | None]:
    """Ends in None, which tells a finished search from one that was cut off."""
    if isinstance(problem, Adapted):
        choices = every_solution(problem)
    elif seed is None:
        choices = every_choice(problem)
    else:
        choices = _distinct(varied_choices(problem, seed))
    for choice in islice(choices, limit):
        verdict = judge(problem, choice)
        if not verdict:
            raise SolverError(f"sat gave a solution that fails its check: {verdict.reasons[0]}")
        yield choice
    yield None


def _distinct(choices: Iterator[Choice]) -> Iterator[Choice]:
    seen = set()
    for choice in choices:
        key = (tuple(choice.picks), tuple(choice.places or ()))
        if key not in seen:
            seen.add(key)
            yield choice
