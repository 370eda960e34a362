"""Prices bound the cost from below, where there are as many houses as agents.

Every house is then occupied, so an agent's envy depends on her own house alone. Let each agent
pay her charge for it and its price. That is at least what her cheapest house would come to, and
every price is paid once. So the charges add up to at least the cheapest sums less all the prices.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping

from envykit.certificates.verdicts import Rejected
from envykit.problems import HouseInstance


def charges(instance: HouseInstance, cap: int) -> tuple[list[dict[int, int]], int]:
    """Each agent's charge for each house that she may hold, and their most at a cost of `cap`."""
    is_max = instance.question == "max-envy"
    table = []
    for agent, rank in enumerate(instance.ranks):
        in_order = sorted(rank)
        houses = (house for house in range(len(rank)) if instance.allows(agent, house))
        envy = {house: bisect_left(in_order, rank[house]) for house in houses}
        if instance.question != "total-envy":  # 1 if she is envious; for max-envy, beyond the cap
            envy = {house: int(count > (cap if is_max else 0)) for house, count in envy.items()}
        table.append(envy)
    return table, 0 if is_max else cap


def check_prices(instance: HouseInstance, cap: int, prices: Mapping[str, int]) -> None:
    if len(instance.agents) != len(instance.items):
        raise Rejected("prices need as many houses as agents")
    price = [prices[house] for house in instance.items]
    if any(type(amount) is not int for amount in price):
        raise Rejected("a price is not a whole number")
    table, most = charges(instance, cap)
    if not all(table):
        return  # somebody may hold no house at all
    cheapest = (min(charge + price[house] for house, charge in row.items()) for row in table)
    if (least := sum(cheapest) - sum(price)) <= most:
        raise Rejected(f"the prices give a bound of {least}, and it has to be above {most}")
