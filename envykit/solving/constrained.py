"""What solving needs beyond the encoders where holdings are fixed or forbidden."""

from __future__ import annotations

from typing import cast

from envykit.algorithms.heuristics import any_allocation
from envykit.algorithms.matching import Matching
from envykit.definitions.checking import cost
from envykit.problems import Choice, Instance, Problem
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within

#: Why `auto` runs SAT, and why most named algorithms refuse.
REASON = "holdings are fixed or forbidden, which sat and cpsat respect, but few other methods"


def allowed_allocation(problem: Problem) -> Choice | None:
    """An allocation within the constraints, fair or not; None proves that there is none.

    A matching decides this at once, where SAT would have to count pigeons.
    """
    instance = cast(Instance, problem)
    items = range(len(instance.items))
    matching = Matching(
        lambda agent: (item for item in items if instance.allows(agent, item)), instance.room_in
    )
    # Repairing the usual first allocation keeps most of its quality.
    usual = any_allocation(instance.unconstrained()) if instance.is_cost else ()
    for agent, item in enumerate(usual):
        if instance.allows(agent, item):
            matching.give(agent, item)
    everyone = range(len(instance.agents))
    for agent in everyone:
        if agent not in matching.held and matching.augment(agent) is not None:
            return None
    return Choice([matching.held[agent] for agent in everyone])


def quick_allocation(problem: Problem) -> Choice | None:
    """An allocation that the cost question admits, if one is found without a search."""
    choice = allowed_allocation(problem)
    return None if choice is None or cost(problem, choice) is None else choice


def first_allocation(problem: Problem) -> Choice | None:
    """An allocation that the cost question admits; None proves that there is none."""
    choice = allowed_allocation(problem)
    if choice is None or cost(problem, choice) is not None:
        return choice
    # The question asks more of an allocation than a matching can see to, such as top guarantees.
    encoding = encode_within(problem, problem.highest_cost)
    with Driver(encoding.cnf) as driver:
        return encoding.decode(driver.true_literals, None) if driver.solve() else None
