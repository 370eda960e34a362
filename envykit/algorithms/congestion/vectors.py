"""The fewest unsatisfied agents, one congestion vector at a time (CGW-S Lemma 2, Theorem 5)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement

from envykit.definitions.checking import cost
from envykit.problems import Choice, CongestionInstance
from envykit.problems.methods import Finding


def best_for_vector(instance: CongestionInstance, loads: Sequence[int]) -> list[int]:
    """A cheapest matching of agents to seats; under unsatisfied-tg, top-guaranteed if any is."""
    from scipy.optimize import linear_sum_assignment

    n, needs_top = len(instance.agents), instance.question == "unsatisfied-tg"
    seats = [post for post, load in enumerate(loads) for _ in range(load)]
    prices = []
    for ranking in instance.rankings:
        ranks = [ranking.rank(post, max(load, 1)) for post, load in enumerate(loads)]
        row = [n + 1 if needs_top and rank >= n else int(rank > min(ranks)) for rank in ranks]
        prices.append([row[post] for post in seats])
    return [seats[seat] for seat in linear_sum_assignment(prices)[1]]


def by_vectors(instance: CongestionInstance) -> Iterator[Finding]:
    n, posts = len(instance.agents), range(len(instance.items))
    least = n + 1
    for loads in map(Counter, combinations_with_replacement(posts, n)):
        choice = Choice(best_for_vector(instance, [loads[post] for post in posts]))
        if (value := cost(instance, choice)) is not None and value < least:
            least = value
            yield Finding(choice)
    yield Finding(lower_bound=least)
