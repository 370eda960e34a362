"""Approvals that are all prefixes or suffixes of one order (MMS Theorems 4.1, 5.1 and 6.1).

As in the paper, the kernel separates the two ends. Each end is then solved by one dynamic program
that serves all three costs, in place of the paper's three arguments.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from itertools import pairwise

from envykit.algorithms.house.binary import approvals, best_for_all, not_binary
from envykit.algorithms.house.kernel import kernel_of
from envykit.problems import HouseInstance
from envykit.problems.methods import Finding, optimum

#: A cost, and the occupied houses that reach it.
Plan = tuple[int, tuple[int, ...]]


def not_extremal(instance: HouseInstance) -> str | None:
    """A suffix is the complement of a prefix, and one prefix fixes which is which for the rest."""
    if reason := not_binary(instance):
        return reason
    everything = frozenset(range(len(instance.items)))
    proper = [
        liked
        for liked in map(frozenset, dict.fromkeys(approvals(instance)))
        if liked and liked < everything
    ]
    prefixes = (s if s <= proper[0] or s >= proper[0] else everything - s for s in proper)
    is_chain = all(a <= b for a, b in pairwise(sorted(prefixes, key=len)))
    return None if is_chain else "no order makes every approval set a prefix or a suffix"


def by_extremal_ends(instance: HouseInstance) -> Finding:
    kernel = kernel_of(instance)
    if not kernel.agents:
        return optimum(kernel.lift([]))
    core = kernel.instance(instance)
    liked = sorted((set(row) for row in approvals(core) if row), key=len)
    ends = [s for s in liked if s & liked[0]], [s for s in liked if not s & liked[0]]
    dummies = set(range(len(core.items))).difference(*liked)
    combine: Callable[[int, int], int] = max if core.question == "max-envy" else operator.add
    left, right = (_plans(end, combine, core.question == "envious") for end in ends)
    needed = len(core.agents) - len(dummies)
    # More than needed can be better, since a house may serve an agent who is envious anyway.
    _, occupied = min(
        (combine(value, other), houses + more)
        for value, houses in left.values()
        for other, more in right.values()
        if len(houses + more) >= needed
    )
    return optimum(kernel.lift(best_for_all(core, [*occupied, *dummies][: len(core.agents)])))


def _plans(
    chain: list[set[int]], combine: Callable[[int, int], int], is_count: bool
) -> dict[int, Plan]:
    """The best plan for each number of occupied houses. States are (occupied, agents served)."""
    plans: dict[tuple[int, int], Plan] = {(0, 0): (0, ())}

    def keep(table: dict[tuple[int, int], Plan], state: tuple[int, int], plan: Plan) -> None:
        if state not in table or plan[0] < table[state][0]:
            table[state] = plan

    for before, liked in pairwise([set[int](), *chain]):
        for house in sorted(liked - before):
            for (occupied, served), (value, houses) in list(plans.items()):
                keep(plans, (occupied + 1, served), (value, (*houses, house)))
        earlier, plans = plans, {}
        for (occupied, served), (value, houses) in earlier.items():
            envy = min(occupied, 1) if is_count else occupied
            keep(plans, (occupied, served), (combine(value, envy), houses))
            if served < occupied:
                keep(plans, (occupied, served + 1), (value, houses))
    return {state[0]: plan for state, plan in sorted(plans.items(), key=lambda item: -item[1][0])}
