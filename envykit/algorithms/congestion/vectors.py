"""The fewest unsatisfied agents, one congestion vector at a time (CGW-S Lemma 2, Theorem 5)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

from envykit.definitions.checking import cost
from envykit.problems import Choice, CongestionInstance
from envykit.problems.methods import Finding

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def best_for_vector(instance: CongestionInstance, loads: Sequence[int]) -> list[int]:
    """A cheapest matching of agents to seats; under unsatisfied-tg, top-guaranteed if any is."""
    ranks = [
        [ranking.rank(post, max(load, 1)) for post, load in enumerate(loads)]
        for ranking in instance.rankings
    ]
    return cheapest_seats(ranks, loads, instance.question == "unsatisfied-tg")[0]


def cheapest_seats(
    ranks: ArrayLike, loads: Sequence[int], needs_top: bool
) -> tuple[list[int], int]:
    """Each agent's post and their cost, from `ranks[agent][post]` at these loads."""
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    table, n = np.asarray(ranks), sum(loads)
    is_unsatisfied = table > table.min(axis=1, keepdims=True)
    seats = np.repeat(np.arange(len(loads)), loads)
    prices = np.where(needs_top & (table >= n), n + 1, is_unsatisfied)[:, seats]
    agents, taken = linear_sum_assignment(prices)
    return seats[taken].tolist(), int(prices[agents, taken].sum())


def by_vectors(instance: CongestionInstance) -> Iterator[Finding]:
    n, posts = len(instance.agents), range(len(instance.items))
    least = n + 1
    for loads in map(Counter, combinations_with_replacement(posts, n)):
        choice = Choice(best_for_vector(instance, [loads[post] for post in posts]))
        if (value := cost(instance, choice)) is not None and value < least:
            least = value
            yield Finding(choice)
    yield Finding(lower_bound=least)
