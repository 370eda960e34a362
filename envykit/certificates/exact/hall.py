"""Hall violators show that no allocation of houses is envy-free (Gan, Suksompong, Voudouris).

A violator is a list of [house, agent, newcomer]: both agents have that house among their
favourites of those still available, and the newcomer is new to the list. So any k of its houses
are favourites of more than k of its agents. If just those k were occupied, each of these agents
would need a favourite, or envy. All their favourites are in the list, so there are only the k.
Hence an envy-free allocation leaves all the list's houses empty, and they cease to be available.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from envykit.certificates.verdicts import Rejected
from envykit.problems import HouseInstance


def check_violators(
    instance: HouseInstance, cap: int, violators: Iterable[Iterable[Sequence[str]]]
) -> None:
    if cap > 0:
        raise Rejected(f"Hall violators rule out a cost of 0, and not one of {cap}")
    available = set(instance.items)
    tiers = dict(zip(instance.agents, instance.tiers, strict=True))

    def favourites(agent: str) -> set[str]:
        left = ({instance.items[house] for house in tier} & available for tier in tiers[agent])
        return next(filter(None, left), set())

    for violator in violators:
        wants: dict[str, set[str]] = {}
        houses = set()
        for house, agent, newcomer in violator:
            if agent not in wants:
                wants[agent] = favourites(agent)
            if newcomer in wants:
                raise Rejected(f"{newcomer} is not new to the violator")
            wants[newcomer] = favourites(newcomer)
            if house not in wants[agent] or house not in wants[newcomer]:
                raise Rejected(f"{house} is not a favourite of both {agent} and {newcomer}")
            houses.add(house)
        if not all(wanted <= houses for wanted in wants.values()):
            raise Rejected("an agent has a favourite outside her violator")
        available -= houses
    if len(available) >= len(instance.agents):
        raise Rejected(f"{len(available)} houses are left for {len(instance.agents)} agents")
