"""What a specialist would write for houses: choose the occupied houses, and model wishes only.

An agent has variables for the houses above her last tier, and otherwise takes a leftover. For each
of them: it is empty, or she holds one as good, or she has an excuse, which the cost counts. The
settings are the best of those that docs/performance.md lists.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations, count
from typing import NamedTuple

from envykit.problems import HouseInstance

_HIGHS = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.99}
_HIGHS_FOR: dict[str | None, dict[str, object]] = {
    "max-envy": {},
    "envious": {"mip_lp_solver": "ipx"},
    # Its relaxation is nearly exact, so the heuristics only cost time.
    "total-envy": {
        "mip_lp_solver": "ipx",
        "mip_allow_restart": False,
        "mip_pscost_minreliable": 1,
        "mip_heuristic_run_feasibility_jump": False,
        "mip_heuristic_run_rins": False,
        "mip_heuristic_run_rens": False,
        "mip_heuristic_run_root_reduced_cost": False,
    },
}
_CPSAT_FOR: dict[str | None, dict[str, object]] = {
    "max-envy": {},
    "envious": {"linearization_level": 2},
    "total-envy": {"linearization_level": 2},
}

#: Told each better cost, or None, and each better lower bound.
Progress = Callable[[int | None, int], None]


class _Model(NamedTuple):
    """Booleans, of which the first say that a house is empty."""

    costs: list[int]
    #: At least one of each.
    clauses: list[list[int]]
    #: Per house, that it is empty and each way to hold it: at most one.
    uses: list[list[int]]
    #: Per agent, each house with the variable for holding it.
    holds: list[dict[int, int]]
    spare: int
    question: str | None


_Solver = Callable[[_Model, Progress], list[int] | None]


def specialist_highs(instance: HouseInstance, progress: Progress) -> list[int]:
    return _minimised(instance, _by_highs, progress)


def specialist_cpsat(instance: HouseInstance, progress: Progress) -> list[int]:
    return _minimised(instance, _by_cpsat, progress)


def _minimised(instance: HouseInstance, solver: _Solver, progress: Progress) -> list[int]:
    """`max-envy` is small, so each value is tried in turn, which needs no counting."""
    for most in count() if instance.question == "max-envy" else [0]:
        model = _model(instance, most)
        values = solver(model, progress if any(model.costs) else lambda *_: None)
        if values is not None:
            break
        progress(None, most + 1)
    assert values is not None
    held = [next((house for house, x in row.items() if values[x]), None) for row in model.holds]
    empty = {house for house in range(len(model.uses)) if values[house]}
    leftovers = set(range(len(model.uses))) - empty - set(held)
    return [leftovers.pop() if house is None else house for house in held]


def _model(instance: HouseInstance, most: int) -> _Model:
    m, spare = len(instance.items), len(instance.items) - len(instance.agents)
    model = _Model([0] * m, [], [[house] for house in range(m)], [], spare, instance.question)

    def new(cost: int) -> int:
        model.costs.append(cost)
        return len(model.costs) - 1

    for listed in instance.listed:
        tiers = listed if sum(map(len, listed)) < m else listed[:-1]
        holds: dict[int, int] = {}
        envious = [new(1)] if instance.question == "envious" else []
        for tier in tiers:
            for house in tier:
                holds[house] = new(0)
                model.uses[house].append(holds[house])
            as_good = list(holds.values())
            if instance.question == "max-envy":
                for houses in combinations(holds, most + 1):
                    if houses[-1] in tier:
                        model.clauses.append([*houses, *as_good])
            else:
                model.clauses.extend([house, *as_good, *(envious or [new(1)])] for house in tier)
            if instance.question != "total-envy" and len(holds) > spare + most:
                # So many houses cannot all stay empty.
                model.clauses.append(as_good + envious)
                break
        model.holds.append(holds)
    return model


def _by_highs(model: _Model, progress: Progress) -> list[int] | None:
    import highspy
    import numpy as np

    m, width = len(model.uses), len(model.costs)
    rows = [*model.clauses, *model.uses, list(range(m))]
    lower = [1.0] * len(model.clauses) + [-math.inf] * (m + 1)
    upper = [math.inf] * len(model.clauses) + [1] * m + [model.spare]
    columns = np.array([x for row in rows for x in row])
    starts = np.cumsum([0, *map(len, rows)])[:-1]
    highs = highspy.Highs()
    for name, value in (_HIGHS | _HIGHS_FOR[model.question]).items():
        highs.setOptionValue(name, value)
    highs.addVars(width, np.zeros(width), np.ones(width))
    highs.changeColsCost(width, np.arange(width), np.array(model.costs))
    # Once the empty houses are whole, the rest is a matching.
    highs.changeColsIntegrality(m, np.arange(m), np.ones(m, np.uint8))
    highs.addRows(len(rows), lower, upper, len(columns), starts, columns, np.ones(len(columns)))

    def report(event: highspy.HighsCallbackEvent) -> None:
        value, bound = event.data_out.mip_primal_bound, max(0, event.data_out.mip_dual_bound)
        if bound < math.inf:
            progress(round(value) if value < math.inf else None, math.ceil(bound - 1e-6))

    highs.cbMipImprovingSolution += report
    highs.cbMipInterrupt += report
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    values = np.array(highs.getSolution().col_value)
    if np.abs(values - values.round()).max() > 1e-6:
        highs.clearCallbacks()
        highs.changeColsBounds(m, np.arange(m), values[:m].round(), values[:m].round())
        highs.changeColsIntegrality(width, np.arange(width), np.ones(width, np.uint8))
        highs.run()
    return [round(value) for value in highs.getSolution().col_value]


def _by_cpsat(model: _Model, progress: Progress) -> list[int] | None:
    from ortools.sat.python import cp_model

    program = cp_model.CpModel()
    x = [program.new_bool_var("") for _ in model.costs]
    for clause in model.clauses:
        program.add_bool_or([x[i] for i in clause])
    for use in model.uses:
        program.add_at_most_one([x[i] for i in use])
    program.add(sum(x[: len(model.uses)]) <= model.spare)
    if any(model.costs):
        program.minimize(cp_model.LinearExpr.weighted_sum(x, model.costs))

    class Reporter(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            progress(round(self.objective_value), 0)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    for name, value in _CPSAT_FOR[model.question].items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = lambda bound: progress(None, math.ceil(bound))
    if solver.solve(program, Reporter()) == cp_model.INFEASIBLE:
        return None
    return [solver.value(variable) for variable in x]
