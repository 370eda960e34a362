"""Linear rows over zeros and ones that every allocation of houses within the cap satisfies.

An agent "wants" the houses above her last tier; she cannot envy the holder of any other. The
first variables say, for each house, that it is empty. Others say that an agent holds a house that
she wants. The rest are excuses, which the last row counts. For total envy, an excuse says that
she envies one house's holder; for max-envy, that she envies more agents than the cap; and
otherwise, that she is envious.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations, count, islice

from envykit.certificates.exact.branching import Row
from envykit.problems import HouseInstance

#: Leaving rows out is safe, and keeps their number down where max-envy has a large cap.
_MOST_GROUPS_A_HOUSE = 20


def _at_most(limit: int, variables: Iterable[int]) -> Row:
    return Row(dict.fromkeys(variables, -1), -limit)


def rows_of(instance: HouseInstance, cap: int) -> list[Row]:
    """Stored proofs refer to rows and variables by position, so their order must never change."""
    # How many agents each may envy without an excuse, and how many excuses there may be.
    tolerated, allowed = (cap, 0) if instance.question == "max-envy" else (0, cap)
    new = count()
    empty = [next(new) for _ in instance.items]
    holders: list[list[int]] = [[] for _ in instance.items]
    owner = {limits.fixed: a for a, limits in instance.limits.items() if limits.fixed is not None}
    # Only the spare houses are empty, and none that is fixed to an agent.
    spare = len(instance.items) - len(instance.agents)
    rows = [_at_most(spare, empty), _at_most(0, [empty[house] for house in owner])]
    excuses = []
    for agent, tiers in enumerate(instance.tiers):
        holds: list[int] = []
        earlier: list[int] = []
        for tier in tiers[:-1]:
            for house in tier:
                if instance.allows(agent, house) and owner.get(house, agent) == agent:
                    holds.append(next(new))
                    holders[house].append(holds[-1])
            for house in tier:
                if instance.question == "total-envy" or not earlier:
                    excuses.append(next(new))
                # Take this house and `tolerated` that are as good. She holds a house as good as
                # this, or one of them is empty, or she envies all their holders.
                for others in islice(combinations(earlier, tolerated), _MOST_GROUPS_A_HOUSE):
                    ways = [*holds, empty[house], *others, excuses[-1]]
                    rows.append(Row(dict.fromkeys(ways, 1), 1))
                earlier.append(empty[house])
    # A house is empty, or has one holder.
    rows += [_at_most(1, [x, *holders[house]]) for house, x in enumerate(empty)]
    return [*rows, _at_most(allowed, excuses)]
