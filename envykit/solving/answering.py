"""Runs methods within the time limit, and checks what they find."""

from __future__ import annotations

import importlib
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import islice

from envykit.algorithms.heuristics import any_allocation
from envykit.definitions.checking import cost, judge
from envykit.errors import InputError, SolverError
from envykit.problems import Choice, Problem, Solution, as_problem
from envykit.problems.methods import Finding
from envykit.runner.isolation import stream_until
from envykit.solving import constrained
from envykit.solving.choosing import plan
from envykit.solving.results import Answer, Result


def deadline_after(time_limit: float | None) -> float | None:
    if time_limit is not None and not time_limit > 0:
        raise InputError(f"must be a positive number of seconds, found {time_limit}", "time limit")
    return None if time_limit is None else time.monotonic() + time_limit


def solve(
    problem: object,
    question: str | None = None,
    bound: int | None = None,
    *,
    method: str = "auto",
    time_limit: float | None = None,
) -> Result:
    """Answer a question about an instance.

    Args:
        problem: An instance, a `CustomProblem`, a networkx graph or a PySAT formula.
        question: What to ask, if not the instance's own question. See `envykit list questions`.
        bound: Ask whether the cost can be this low, instead of minimising it. For a source problem
            such as `clique`, the size to look for.
        method: "auto", or a name from `envykit list methods`.
        time_limit: Seconds after which the answer is "unknown". A cost question then still gives
            the best allocation found and a proven lower bound.

    >>> from envykit import HouseInstance
    >>> rivals = HouseInstance(["ann", "bo"], ["x", "y"], {"ann": ["x"], "bo": ["x"]})
    >>> solve(rivals, "ef").answer
    'no'
    >>> solve(rivals, "total-envy", time_limit=60).value
    1
    """
    started, deadline = time.monotonic(), deadline_after(time_limit)
    posed = as_problem(problem).asking(question, bound)
    state, name = _Knowledge(posed), method.lower()
    for step, (chosen, reason) in enumerate(plan(posed, name)):
        state.method, state.reason, state.conflicts = chosen.name, reason, None
        for module in chosen.imports:
            importlib.import_module(module)
        with closing(stream_until(deadline, _findings, posed, name, step)) as findings:
            for finding in findings:
                state.learn(finding)
                if state.answer != "unknown":
                    break
        if state.answer != "unknown" or (deadline is not None and time.monotonic() >= deadline):
            break
    if state.answer == "unknown" and state.best is None and posed.is_cost:
        state.offer_any_allocation()
    return state.result(time.monotonic() - started)


def _findings(problem: Problem, name: str, step: int) -> Iterator[Finding]:
    """Looks the method up again, since a method cannot be sent to a child process."""
    outcome = next(islice(plan(problem, name), step, None))[0].run(problem)
    yield from [outcome] if isinstance(outcome, Finding) else outcome


class _Knowledge:
    """What is established so far. Allocations count only at the cost that the checker gives."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.method = problem, ""
        self.reason: str | None = None
        self.best: Choice | None = None
        self.value: int | None = None
        self.lower_bound = 0
        self.conflicts: int | None = None
        self.notes = problem.notes

    def learn(self, finding: Finding) -> None:
        if finding.choice is not None:
            value = cost(self.problem, finding.choice)
            if value is None:
                why = judge(self.problem, finding.choice).reasons[0]
                raise SolverError(f"{self.method} gave a solution that fails its check: {why}")
            if self.value is None or value < self.value:
                self.best, self.value = finding.choice, value
            if finding.is_optimal:
                self.lower_bound = max(self.lower_bound, value)
        self.lower_bound = max(self.lower_bound, finding.lower_bound)
        if finding.is_impossible:
            if self.problem.is_cost and self.problem.bound is None:
                if not self.problem.is_constrained:
                    raise SolverError(f"{self.method} found no allocation, though one exists")
                self.lower_bound = self.problem.highest_cost + 1
            self.lower_bound = max(self.lower_bound, (self.problem.bound or 0) + 1)
        self.notes += finding.notes
        if finding.conflicts is not None:
            self.conflicts = finding.conflicts
        if self.value is not None and self.value < self.lower_bound:
            raise SolverError(f"{self.method} ruled out a solution that passes its check")

    def offer_any_allocation(self) -> None:
        """A cost question promises an allocation, however little time there was."""
        if self.problem.is_constrained:
            self.learn(Finding(constrained.quick_allocation(self.problem)))
        else:
            self.learn(Finding(Choice(any_allocation(self.problem))))

    @property
    def answer(self) -> Answer:
        if self.problem.is_cost and self.problem.bound is None:
            if self.lower_bound > self.problem.highest_cost:
                return "no"
            return "optimal" if self.value == self.lower_bound else "unknown"
        allowed = self.problem.bound or 0
        if self.value is not None and self.value <= allowed:
            return "yes"
        return "no" if self.lower_bound > allowed else "unknown"

    def result(self, seconds: float) -> Result:
        problem, answer = self.problem, self.answer
        best = None if answer == "no" else self.best
        solution = Solution() if best is None else problem.to_solution(best)
        value = self.value if best is not None and problem.is_cost else None
        assert problem.question is not None
        return Result(
            question=problem.question,
            bound=problem.stated_bound,
            answer=answer,
            value=value,
            lower_bound=self.lower_bound if answer == "unknown" and problem.is_cost else None,
            allocation=solution.allocation,
            placement=solution.placement,
            witness=solution.witness,
            method=self.method,
            reason=self.reason,
            conflicts=self.conflicts,
            seconds=seconds,
            notes=self.notes,
            **({} if value is None else problem.figures(value)),
        )
