"""A Hall violator of the constraints alone: more agents than there is room for in their items."""

from __future__ import annotations

from collections.abc import Iterable

from envykit.certificates.verdicts import Rejected
from envykit.problems import Instance


def check_crowd(instance: Instance, names: Iterable[str]) -> None:
    crowd = {instance.agents.index(name) for name in names}
    items = range(len(instance.items))
    allowed = {item for item in items for agent in crowd if instance.allows(agent, item)}
    if (room := sum(map(instance.room_in, allowed))) >= len(crowd):
        raise Rejected(f"these {len(crowd)} agents may hold items with room for {room}")
