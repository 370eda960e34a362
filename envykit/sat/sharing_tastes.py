"""One agent's values and externalities as whole numbers, for the sharing encoder."""

from __future__ import annotations

from itertools import accumulate
from math import gcd, lcm
from typing import NamedTuple

from envykit.problems import SharingInstance

#: Her friends, each with his worth.
Liking = tuple[tuple[int, int], ...]


class Tastes(NamedTuple):
    """Her numbers, in the largest unit that makes them all whole."""

    value: list[int]
    #: What each resource adds to her mates' worth: its value, or 0 if the two are never added.
    base: list[int]
    liking: Liking
    #: Whether all her friends are worth the same.
    is_even: bool
    #: `best_mates[k]`: the most that k mates can be worth, up to the largest capacity.
    best_mates: list[int]


def tastes_of(instance: SharingInstance, agent: int, adds_values: bool) -> Tastes:
    own, liking = instance.value[agent], instance.externality[agent]
    scale = lcm(*(x.denominator for x in (*own.values(), *liking.values())))
    value = [int(own.get(r, 0) * scale) for r in range(len(instance.items))]
    unit = gcd(*(int(x * scale) for x in liking.values())) or 1
    # Values that are only compared with each other need not share the mates' unit.
    if adds_values:
        unit = gcd(unit, *value)
        value = [x // unit for x in value]
    mates = {b: int(x * scale) // unit for b, x in liking.items()}
    ranked, size = sorted(mates.values(), reverse=True), max(instance.capacity)
    best_mates = list(accumulate((ranked + [0] * size)[:size], initial=0))
    base = value if adds_values else [0] * len(value)
    return Tastes(value, base, tuple(mates.items()), len(set(ranked)) < 2, best_mates)
