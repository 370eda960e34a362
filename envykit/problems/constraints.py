"""Holdings that the user has fixed or forbidden."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from envykit.problems.validation import Names, as_list


class Limits(NamedTuple):
    """What is said about one agent's holding, with items by position."""

    fixed: int | None = None
    forbidden: frozenset[int] = frozenset()

    def allow(self, item: int) -> bool:
        return self.fixed in (None, item) and item not in self.forbidden


UNLIMITED = Limits()


def read_limits(
    agents: Names, items: Names, fixed: object, forbidden: object
) -> Mapping[int, Limits]:
    """The limits of each agent who has any. They may contradict: the answer is then no."""
    limits = {
        agent: Limits(items.find(item, place))
        for agent, item, place in agents.entries({} if fixed is None else fixed, "fixed")
    }
    for agent, listed, place in agents.entries({} if forbidden is None else forbidden, "forbidden"):
        named = enumerate(as_list(listed, place))
        if ruled_out := frozenset(items.find(item, f"{place}[{i}]") for i, item in named):
            limits[agent] = limits.get(agent, UNLIMITED)._replace(forbidden=ruled_out)
    return dict(sorted(limits.items()))
