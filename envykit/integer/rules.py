"""Any problem that states linear rules."""

from __future__ import annotations

from typing import TYPE_CHECKING

from envykit.integer.program import Program, booleans, picked
from envykit.integer.safeguard import LARGEST_SUM, too_large
from envykit.problems import Problem

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel


def by_rules(model: CpModel, problem: Problem) -> Program:
    stated = problem.rules()
    rows = [booleans(model, options) for options in stated.options]
    for row in rows:
        model.add_exactly_one(row)
    for terms, least, most, when, unless in stated.rules:
        reach = sum(abs(weight) for weight, _ in terms)
        if reach > LARGEST_SUM:
            raise too_large(reach)
        conditions = [*(rows[d][o] for d, o in when), *(~rows[d][o] for d, o in unless)]
        # Cut to what the sum can reach, since a bound may have any number of digits.
        low = -reach if least is None else max(least, -reach)
        high = reach if most is None else min(most, reach)
        if low > high:
            model.add_bool_or([~condition for condition in conditions])
        else:
            summed = sum(weight * rows[d][o] for weight, (d, o) in terms)
            model.add_linear_constraint(summed, low, high).only_enforce_if(conditions)
    return Program(lambda value: stated.read(picked(rows, value)))
