"""House allocation (Madathil, Misra, Sethia)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from envykit.errors import InputError
from envykit.problems.ranked import RankedInstance
from envykit.problems.validation import Names


class HouseInstance(RankedInstance):
    """Each agent gets one item, and no item is given twice.

    >>> HouseInstance(["ann", "bo"], ["x", "y", "z"], {"ann": ["x"], "bo": [["x", "y"]]}).ranks
    ((0, 1, 1), (0, 0, 1))
    """

    model = "house"
    default_question = "ef"

    def __init__(
        self,
        agents: Iterable[Any],
        items: Iterable[Any],
        preferences: Mapping[Any, Any],
        *,
        unlisted: str = "tied",
        question: str | None = None,
        bound: int | None = None,
    ) -> None:
        people, houses = Names(agents, "agent", "agents"), Names(items, "item", "items")
        if len(people) > len(houses):
            raise InputError(
                f"{len(people)} agents but only {len(houses)} items; "
                "house allocation needs at least as many items as agents",
                "items",
            )
        self._rank(people, houses, preferences, unlisted)
        self._ask(question, bound)
