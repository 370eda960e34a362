"""Linear rows over zeros and ones that every allocation of houses within the cap satisfies.

An agent "wants" the houses above her last tier; she cannot envy the holder of any other. The
variables are `occupied[h]`; `holds[a][h]` for each house that she wants and may hold; and her
excuses. For total and greatest envy, she has an excuse for each wanted house: she envies its
holder. Otherwise she has one: she is envious; and `holds` is then 1 only if she is not.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from envykit.certificates.exact.branching import Row
from envykit.problems import HouseInstance


def _row(plus: Iterable[int], minus: Iterable[int], limit: int) -> Row:
    return Row(dict.fromkeys(plus, 1) | dict.fromkeys(minus, -1), limit)


def rows_of(instance: HouseInstance, cap: int) -> list[Row]:
    """Stored proofs name rows and variables by number, so their order must never change."""
    new, is_per_house = count(), instance.question in ("total-envy", "max-envy")
    occupied = [next(new) for _ in instance.items]
    holders: list[list[int]] = [[] for _ in instance.items]
    owner = {limits.fixed: a for a, limits in instance.limits.items() if limits.fixed is not None}
    # As many houses are occupied as there are agents, and among them those fixed to somebody.
    rows = [_row([], occupied, -len(instance.agents))]
    rows += [_row([], [occupied[house]], -1) for house in owner]
    every_excuse = []
    for agent, tiers in enumerate(instance.tiers):
        holds: list[int] = []
        excuses = [] if is_per_house else [next(new)]
        for tier in tiers[:-1]:
            for house in tier:
                if instance.allows(agent, house) and owner.get(house, agent) == agent:
                    holds.append(next(new))
                    holders[house].append(holds[-1])
            # If the house is occupied, she holds one as good, or has an excuse.
            for house in tier:
                if is_per_house:
                    excuses.append(next(new))
                rows.append(_row([occupied[house]], [*holds, excuses[-1]], 0))
        # She holds one house at most.
        rows.append(_row(holds if is_per_house else holds + excuses, [], 1))
        if instance.question == "max-envy":
            rows.append(_row(excuses, [], cap))
        every_excuse += excuses
    # A house has one holder at most, and none unless it is occupied.
    rows += [_row(holders[house], [x], 0) for house, x in enumerate(occupied)]
    if instance.question != "max-envy":
        rows.append(_row(every_excuse, [], cap))
    return rows
