"""Once the occupied houses are fixed, each cost is a matching problem (MMS section 2)."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

from envykit.algorithms.house.binary import completed
from envykit.definitions.checking import cost
from envykit.problems import Choice, HouseInstance
from envykit.problems.methods import Finding

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def not_square(instance: HouseInstance) -> str | None:
    n, m = len(instance.agents), len(instance.items)
    return None if n == m else f"there are {n} agents but {m} items"


def envy_within(instance: HouseInstance, houses: Sequence[int]) -> NDArray[np.int32]:
    """Per agent and house, how many agents she would envy there if these houses were occupied."""
    import numpy as np

    ranks = np.array(instance.ranks, dtype=np.int32)[:, list(houses)]
    return np.array([np.searchsorted(np.sort(row), row) for row in ranks], dtype=np.int32)


def best_within(instance: HouseInstance, houses: Sequence[int]) -> list[int]:
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    envy = envy_within(instance, houses)

    def matched(tolerance: int) -> Any:
        return maximum_bipartite_matching(csr_array(envy <= tolerance), perm_type="column")

    if instance.question == "total-envy":
        columns = linear_sum_assignment(envy)[1]
    elif instance.question == "max-envy":
        columns = matched(
            bisect_left(range(len(houses)), 0, key=lambda k: min(0, matched(k).min()))
        )
    else:
        columns = matched(0)
    return completed(len(houses), {a: houses[c] for a, c in enumerate(columns) if c >= 0}, houses)


def by_occupied_houses(instance: HouseInstance) -> Iterator[Finding]:
    least = None
    for houses in combinations(range(len(instance.items)), len(instance.agents)):
        choice = Choice(best_within(instance, houses))
        value = cost(instance, choice)
        if least is None or (value or 0) < least:
            least = value
            yield Finding(choice)
    yield Finding(lower_bound=least or 0)
