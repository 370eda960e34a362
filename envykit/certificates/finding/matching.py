"""The dual solution of a cheapest matching."""

from __future__ import annotations

from envykit.certificates.exact.matching import charges
from envykit.problems import HouseInstance


def find_prices(instance: HouseInstance, cap: int) -> dict[str, int] | None:
    """For as many houses as agents. None if some allocation costs `cap` or less."""
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    table, most = charges(instance, cap)
    n = len(table)
    # A holding that is not allowed costs too much by itself.
    charge = np.full((n, n), max(most, 0) + 1, dtype=np.int64)
    for agent, row in enumerate(table):
        charge[agent, list(row)] = list(row.values())
    agents, held = linear_sum_assignment(charge)
    own = charge[agents, held]
    if own.sum() <= most:
        return None
    # Prices rise until nobody finds another house cheaper than her own: Bellman and Ford.
    price = np.zeros(n, dtype=np.int64)
    while not np.array_equal(price, raised := ((own + price[held])[:, None] - charge).max(axis=0)):
        price = raised
    return dict(zip(instance.items, price.tolist(), strict=True))
