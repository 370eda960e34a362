"""Hill climbing on the SAT solver's conflicts, at a fixed size and with a fixed answer."""

from __future__ import annotations

from itertools import combinations
from random import Random

from envykit.generators.deciding import Decision, decide
from envykit.generators.shuffling import renamed
from envykit.problems import Instance, SharingInstance


def hardened(
    instance: Instance, best: Decision, rng: Random, steps: int, budget: int
) -> tuple[Instance, Decision]:
    """The hardest instance met in `steps` mutations that is still decided within the budget."""
    for _ in range(steps if best.answer != "unknown" else 0):
        mutant = _mutated(instance, rng)
        decision = decide(mutant, budget)
        if decision.answer == best.answer and (decision.conflicts or 0) >= (best.conflicts or 0):
            instance, best = mutant, decision
    return instance, best


def _mutated(instance: Instance, rng: Random) -> Instance:
    """Two items trade places in one agent's preferences, or two pairs trade externalities."""
    data = instance.fields()
    if isinstance(instance, SharingInstance):
        liking = {a: data["externalities"].get(a, {}) for a in instance.agents}
        pairs = list(combinations(instance.agents, 2))
        friends = [(a, b) for a, b in pairs if b in liking[a]]
        if not friends:
            return instance
        (a, b), (c, d) = rng.choice(friends), rng.choice(pairs)
        for (u, v), (x, y) in (((a, b), (c, d)), ((b, a), (d, c))):
            liking[u][v], liking[x][y] = liking[x].get(y, 0), liking[u].get(v, 0)
        return instance.replace(externalities=liking)
    agent, (x, y) = rng.choice(instance.agents), rng.choices(instance.items, k=2)
    changed = {agent: renamed(data["preferences"][agent], {x: y, y: x})}
    return instance.replace(preferences=data["preferences"] | changed)
