"""First allocations for the local search."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from envykit.algorithms.network.arrays import Integers, Mask


def first_allocations(ranks: Integers, sees: Mask) -> Iterator[Integers]:
    """The agents pick in turn, so that each envies only those before her."""
    yield _picked(ranks, _independent_first(sees))
    yield _picked(ranks, least_watching_last(sees)[0])


def best_ranks(ranks: Integers) -> Integers | None:
    """The least sum of squared ranks; None where tastes agree so much that it is slow and poor."""
    if 4 * np.count_nonzero((ranks < 3).any(axis=0)) < len(ranks):
        return None
    from scipy.optimize import linear_sum_assignment

    held: Integers = linear_sum_assignment(np.square(ranks, dtype=np.float64))[1]
    return held


def least_watching_last(sees: Mask) -> tuple[list[int], int]:
    """An order in which nobody sees many earlier agents, and the most that one sees.

    No order does better: at that point, everybody left saw as many of the others.
    """
    n = len(sees)
    watching, order, most = sees.sum(axis=1), [], 0
    for _ in range(n):
        order.append(last := int(watching.argmin()))
        most = max(most, int(watching[last]))
        watching -= sees[:, last]
        watching[last] = 2 * n
    return order[::-1], most


def _independent_first(sees: Mask) -> list[int]:
    """Greedily, many agents of whom none sees an earlier one; then the others."""
    adjacent = sees | sees.T
    is_open, degree, first = np.ones(len(sees), bool), adjacent.sum(axis=1), []
    while is_open.any():
        first.append(agent := int(np.where(is_open, degree, len(sees)).argmin()))
        closed = [agent, *np.flatnonzero(is_open & sees[:, agent])]
        is_open[closed] = False
        degree -= adjacent[closed].sum(axis=0)
    return first + sorted(set(range(len(sees))).difference(first))


def _picked(ranks: Integers, order: list[int]) -> Integers:
    held, is_free = np.zeros(len(order), np.intp), np.ones(len(order), bool)
    for agent in order:
        held[agent] = np.where(is_free, ranks[agent], len(order)).argmin()
        is_free[held[agent]] = False
    return held
