"""Runs methods within the time limit, and checks what they find."""

from __future__ import annotations

import copy
import importlib
import time
from collections.abc import Callable, Generator
from contextlib import closing

from envykit.algorithms.heuristics import any_allocation
from envykit.definitions.checking import cost, judge
from envykit.errors import InputError, SolverError
from envykit.problems import Choice, Problem, Solution, as_problem
from envykit.problems.methods import Finding, Known
from envykit.problems.validation import as_integer
from envykit.runner.children import warm_up
from envykit.solving import constrained
from envykit.solving.choosing import cheap_methods, plan
from envykit.solving.portfolio import Report, reports
from envykit.solving.results import Answer, Result

#: Seconds beyond a time limit that each cheap method may take.
_GRACE = 0.4


def deadline_after(time_limit: float | None) -> float | None:
    if time_limit is None:
        return None
    if not time_limit > 0:
        raise InputError(f"must be a positive number of seconds, found {time_limit}", "time limit")
    warm_up()
    return time.monotonic() + time_limit


def solve(
    problem: object,
    question: str | None = None,
    bound: int | None = None,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    threads: int = 1,
    progress: Callable[[Result], object] | None = None,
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
        threads: The cores that `auto` may use for its portfolio. With more than one, which of
            several equally good allocations comes back can differ from run to run.
        progress: Called with the result so far, whenever its value or lower bound improves.

    >>> from envykit import HouseInstance
    >>> rivals = HouseInstance(["ann", "bo"], ["x", "y"], {"ann": ["x"], "bo": ["x"]})
    >>> solve(rivals, "ef").answer
    'no'
    >>> solve(rivals, "total-envy", time_limit=60).value
    1
    """
    deadline, started = deadline_after(time_limit), time.monotonic()
    threads = as_integer(threads, "threads", least=1)
    posed = as_problem(problem).asking(question, bound)
    state = _Knowledge(posed, started, progress)
    for chosen, reason, portfolio in plan(posed, method.lower(), threads):
        state.begin(chosen.name, reason)
        team = portfolio or (chosen,)
        for module in (module for member in team for module in member.imports):
            importlib.import_module(module)
        state.follow(reports(posed, team, state.known, threads, deadline))
        if state.answer != "unknown" or _has_passed(deadline):
            break
    if state.answer == "unknown" and posed.is_cost:
        _offer_cheap_allocations(state, _has_passed(deadline))
    return state.result()


def _has_passed(deadline: float | None) -> bool:
    return deadline is not None and time.monotonic() >= deadline


def _offer_cheap_allocations(state: _Knowledge, is_cut_short: bool) -> None:
    """A cost question promises a fair try at an allocation, however little time there was."""
    problem = state.problem
    # SAT begins with the same allocation.
    if state.known.best is None or (is_cut_short and "sat" not in state.heard_from):
        if problem.is_constrained:
            state.learn(state.method, Finding(constrained.quick_allocation(problem)))
        else:
            state.learn(state.method, Finding(Choice(any_allocation(problem))))
    for cheap in cheap_methods(problem) if is_cut_short else ():
        if state.answer == "unknown" and cheap.name not in state.heard_from:
            for module in cheap.imports:
                importlib.import_module(module)
            state.follow(reports(problem, [cheap], state.known, 1, time.monotonic() + _GRACE))


class _Knowledge:
    """What is established so far. Allocations count only at the cost that the checker gives."""

    def __init__(
        self, problem: Problem, started: float, progress: Callable[[Result], object] | None
    ) -> None:
        self.problem, self.started, self.progress = problem, started, progress
        self.known, self.notes = Known(), problem.notes
        self.heard_from: set[str] = set()
        self.begin("", None)

    def begin(self, method: str, reason: str | None) -> None:
        self.method, self.reason = method, reason
        self.conflicts: int | None = None

    def follow(self, stream: Generator[Report]) -> None:
        with closing(stream):
            for method, finding in stream:
                self.learn(method, finding)
                if self.answer != "unknown":
                    return

    def learn(self, method: str, finding: Finding) -> None:
        problem, known = self.problem, self.known
        self.heard_from.add(method)
        before = known.value, known.lower_bound
        if finding.choice is not None:
            value = cost(problem, finding.choice)
            if value is None:
                why = judge(problem, finding.choice).reasons[0]
                raise SolverError(f"{method} gave a solution that fails its check: {why}")
            if known.value is None or value < known.value:
                # A copy, since a member may go on changing its own list.
                known.best, known.value, self.method = copy.deepcopy(finding.choice), value, method
            if finding.is_optimal:
                known.lower_bound = max(known.lower_bound, value)
        known.lower_bound = max(known.lower_bound, finding.lower_bound)
        if finding.is_impossible:
            known.lower_bound = max(known.lower_bound, self._highest_ruled_out(method) + 1)
        self.notes += finding.notes
        if finding.conflicts is not None:
            self.conflicts = finding.conflicts
        if known.value is not None and known.value < known.lower_bound:
            raise SolverError(f"{method} contradicts a solution that passes its check, or a bound")
        if self.answer != "unknown":
            self.method = method
        elif self.progress is not None and (known.value, known.lower_bound) != before:
            self.progress(self.result())

    def _highest_ruled_out(self, method: str) -> int:
        if not self.problem.is_cost or self.problem.bound is not None:
            return self.problem.bound or 0
        if not self.problem.is_constrained:
            raise SolverError(f"{method} found no allocation, though one always exists")
        return self.problem.highest_cost

    @property
    def answer(self) -> Answer:
        if self.problem.is_cost and self.problem.bound is None:
            if self.known.lower_bound > self.problem.highest_cost:
                return "no"
            return "optimal" if self.known.value == self.known.lower_bound else "unknown"
        allowed = self.problem.bound or 0
        if self.known.value is not None and self.known.value <= allowed:
            return "yes"
        return "no" if self.known.lower_bound > allowed else "unknown"

    def result(self) -> Result:
        problem, answer = self.problem, self.answer
        best = None if answer == "no" else self.known.best
        solution = Solution() if best is None else problem.to_solution(best)
        value = self.known.value if best is not None and problem.is_cost else None
        assert problem.question is not None
        return Result(
            question=problem.question,
            bound=problem.stated_bound,
            answer=answer,
            value=value,
            lower_bound=self.known.lower_bound if answer == "unknown" and problem.is_cost else None,
            allocation=solution.allocation,
            placement=solution.placement,
            witness=solution.witness,
            method=self.method,
            reason=self.reason,
            conflicts=self.conflicts,
            seconds=time.monotonic() - self.started,
            notes=self.notes,
            **({} if value is None else problem.figures(value)),
        )
