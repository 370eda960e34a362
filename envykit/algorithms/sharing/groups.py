"""The start of the local search: groups of friends, and the resources that suit them."""

from __future__ import annotations

from collections import defaultdict

from envykit.problems import SharingInstance
from envykit.problems.validation import Number


def friends_together(instance: SharingInstance) -> list[int]:
    """Each resource is filled with whoever is most drawn to those already in it.

    Agents with few friends go first, as later theirs would all be gone.
    """
    ties: list[defaultdict[int, Number]] = [defaultdict(int) for _ in instance.agents]
    for agent, liking in enumerate(instance.externality):
        for mate, worth in liking.items():
            ties[agent][mate] += worth
            ties[mate][agent] += worth
    friends_left = {agent: len(row) for agent, row in enumerate(ties)}
    held = [0] * len(ties)
    for resource, size in enumerate(instance.capacity):
        pull: defaultdict[int, Number] = defaultdict(int)
        for seats in range(size, 0, -1):
            if pull:
                agent = max(pull, key=lambda a: (friends_left[a] == 0, pull[a], -friends_left[a]))
                del pull[agent]
            else:
                # The last seat is for somebody who has no friend left anyway.
                agent = min(friends_left, key=lambda a: friends_left[a] or (seats > 1) * len(ties))
            held[agent] = resource
            del friends_left[agent]
            for mate, worth in ties[agent].items():
                if mate in friends_left:
                    friends_left[mate] -= 1
                    pull[mate] += worth
    return held


def rehoused(instance: SharingInstance, held: list[int]) -> list[int]:
    """The same groups, matched to resources of their size so that they regret it least.

    An agent's regret is how far a resource falls short of her best, and friends soften it.
    """
    import numpy as np
    from scipy.optimize import linear_sum_assignment

    regret = np.zeros((len(instance.items),) * 2)
    for own, value, liking in zip(held, instance.value, instance.externality, strict=True):
        top, shortfall = max(value.values(), default=1), np.ones(len(instance.items))
        shortfall[list(value)] = [1 - worth / top for worth in value.values()]
        regret[own] += np.sqrt(shortfall) / (1 + sum(held[mate] == own for mate in liking))
    regret[np.not_equal.outer(instance.capacity, instance.capacity)] = np.inf
    moved: list[int] = linear_sum_assignment(regret)[1][held].tolist()
    return moved
