"""Hall violators, as a matching algorithm meets them."""

from __future__ import annotations

from envykit.algorithms.matching import Matching
from envykit.problems import HouseInstance, Instance


def find_violators(instance: HouseInstance) -> list[list[list[str]]] | None:
    """None if, its constraints aside, the instance has an envy-free allocation."""
    agents, available = instance.agents, set(range(len(instance.items)))
    level = [0] * len(agents)

    def favourites(agent: int) -> list[int]:
        while not (houses := [h for h in instance.tiers[agent][level[agent]] if h in available]):
            level[agent] += 1
        return houses

    matching, waiting, violators = Matching(favourites), list(range(len(agents))), []
    while len(available) >= len(agents):
        if not waiting:
            return None
        contested = matching.augment(waiting[-1])
        if contested is None:
            waiting.pop()
            continue
        # Each contested house joins the first agent who wants it to the one who holds it.
        holder = {house: next(iter(matching.holders[house])) for house in contested}
        wanted_by: dict[int, int] = {}
        for agent in (waiting[-1], *holder.values()):
            wanted_by = dict.fromkeys(favourites(agent), agent) | wanted_by
        violators.append(
            [[instance.items[h], agents[wanted_by[h]], agents[holder[h]]] for h in contested]
        )
        available -= set(contested)
        for agent in holder.values():
            matching.release(agent)
            waiting.append(agent)
    return violators


def find_crowd(instance: Instance) -> list[str] | None:
    """Agents whom the constraints leave too little room; None if some allocation obeys them."""
    items = range(len(instance.items))
    matching = Matching(lambda a: (i for i in items if instance.allows(a, i)), instance.room_in)
    for agent in range(len(instance.agents)):
        if (full := matching.augment(agent)) is not None:
            crowd = [agent, *(holder for item in full for holder in matching.holders[item])]
            return [instance.agents[member] for member in sorted(crowd)]
    return None
