"""Bipartite matching one agent at a time, for algorithms that need the Hall violator too."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable


class Matching:
    """Agents go to targets that they want, up to each target's capacity. Both may change."""

    def __init__(
        self, wants: Callable[[int], Iterable[int]], capacity: Callable[[int], int] = lambda _: 1
    ) -> None:
        self._wants, self._capacity = wants, capacity
        self.held: dict[int, int] = {}
        self.holders: defaultdict[int, dict[int, None]] = defaultdict(dict)

    def release(self, agent: int) -> None:
        if agent in self.held:
            del self.holders[self.held.pop(agent)][agent]

    def give(self, agent: int, target: int) -> None:
        self.release(agent)
        self.held[agent] = target
        self.holders[target][agent] = None

    def augment(self, agent: int) -> list[int] | None:
        """Matches the agent; or returns the full targets, all that she and their holders want."""
        wanted_by: dict[int, int] = {}
        queue = [agent]
        for current in queue:
            for target in self._wants(current):
                if target in wanted_by:
                    continue
                wanted_by[target] = current
                if len(self.holders[target]) < self._capacity(target):
                    freed: int | None = target
                    while freed is not None:
                        mover = wanted_by[freed]
                        vacated = self.held.get(mover)
                        self.give(mover, freed)
                        freed = vacated
                    return None
                queue += self.holders[target]
        return list(wanted_by)
