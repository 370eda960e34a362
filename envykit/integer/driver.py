"""Runs CP-SAT in a thread, so that findings stream out and Ctrl-C reaches Python."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import TYPE_CHECKING, TypeVar

from envykit.errors import SolverError
from envykit.integer.program import Builder, Program
from envykit.integer.safeguard import safe_solver
from envykit.problems import Problem
from envykit.problems.methods import IMPOSSIBLE, Finding

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

P = TypeVar("P", bound=Problem)

IMPORTS = ("ortools.sat.python.cp_model",)

# No cost comes near this, and a bound beyond 64 bits could not be passed to the solver.
_BEYOND_ANY_COST = 2**60


def run(build: Builder[P], problem: P) -> Generator[Finding]:
    """Minimise the program's cost or, given a bound, look for any solution within it."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    program = build(model, problem)
    if program.cost is not None and problem.bound is not None:
        model.add(program.cost <= max(-1, min(problem.bound, _BEYOND_ANY_COST)))
    elif program.cost is not None:
        model.minimize(program.cost)

    solver = safe_solver(model)
    if program.has_tight_relaxation:
        solver.parameters.linearization_level = 2
    findings: SimpleQueue[Finding | None] = SimpleQueue()
    with ThreadPoolExecutor(1) as thread:
        outcome = thread.submit(_solve, solver, model, program, findings.put)
        try:
            outcome.add_done_callback(lambda _: findings.put(None))
            while (finding := findings.get()) is not None:
                yield finding
        finally:
            # A request to stop is lost if the search has not begun, so it is repeated.
            while not outcome.done():
                solver.stop_search()
                wait([outcome], timeout=0.01)
    yield outcome.result()


def _solve(
    solver: CpSolver, model: CpModel, program: Program, report: Callable[[Finding], None]
) -> Finding:
    from ortools.sat.python import cp_model

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            report(Finding(program.read(self.value)))

    minimising = model.has_objective()
    if minimising:
        solver.best_bound_callback = lambda bound: report(Finding(lower_bound=math.floor(bound)))
    status = solver.solve(model, Reporter() if minimising else None)
    if status == cp_model.INFEASIBLE:
        return IMPOSSIBLE
    if status != cp_model.OPTIMAL:
        raise SolverError(f"CP-SAT ended as {solver.status_name(status)}: {solver.solution_info()}")
    # The proven bound is passed on, not `is_optimal`, so that the checker's cost must match it.
    least = round(solver.objective_value) if minimising else 0
    return Finding(program.read(solver.value), lower_bound=least)
