"""A short local search for pef. It can only ever say yes; where it gives up, nothing is known."""

from __future__ import annotations

from random import Random

from envykit.problems import SharingInstance
from envykit.problems.methods import Finding, found
from envykit.problems.validation import Number

_MOVES_PER_AGENT = 8


def by_swaps(instance: SharingInstance) -> Finding:
    """An envious agent moves in with the friends she envies, unless that leaves more envious."""
    n, rng = len(instance.agents), Random(0)
    held = [r for r, size in enumerate(instance.capacity) for _ in range(size)]
    members: list[list[int]] = [[] for _ in instance.items]
    watchers = [{agent} for agent in range(n)]
    for agent, liking in enumerate(instance.externality):
        members[held[agent]].append(agent)
        for mate in liking:
            watchers[mate].add(agent)

    def envied(agent: int) -> int | None:
        value, liking, own = instance.value[agent], instance.externality[agent], held[agent]
        company: dict[int, Number] = {}
        for mate, worth in liking.items():
            company[held[mate]] = company.get(held[mate], 0) + worth
        mates, place = company.get(own, 0), value.get(own, 0)
        for r, offer in company.items():
            is_tempting = offer > mates and value.get(r, 0) > place
            if is_tempting and offer - min(liking.get(b, 0) for b in members[r]) > mates:
                return r
        return None

    def swap(a: int, b: int) -> None:
        for old, new in ((a, b), (b, a)):
            group = members[held[old]]
            group[group.index(old)] = new
        held[a], held[b] = held[b], held[a]

    envious = {agent for agent in range(n) if envied(agent) is not None}
    for _ in range(_MOVES_PER_AGENT * n):
        if not envious:
            break
        agent = rng.choice(sorted(envious))
        target = envied(agent)
        assert target is not None
        other = rng.choice(members[target])
        swap(agent, other)
        affected = watchers[agent] | watchers[other]
        still = {a for a in affected if envied(a) is not None}
        if len(still) <= len(envious & affected) + (rng.random() < 0.2):
            envious = (envious - affected) | still
        else:
            swap(agent, other)
    return Finding() if envious else found(held)
