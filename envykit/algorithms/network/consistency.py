"""Arc consistency for lef: an agent keeps an item only if each neighbour has one to go with it."""

from __future__ import annotations

from collections import deque

import numpy as np

from envykit.algorithms.network.arrays import Integers, Mask
from envykit.problems import NetworkInstance


def consistent_holdings(instance: NetworkInstance, ranks: Integers) -> Mask | None:
    """Who may still hold what, or None if some agent or item is left with nothing."""
    return _Filter(instance, ranks).to_fixed_point()


class _Filter:
    def __init__(self, instance: NetworkInstance, ranks: Integers) -> None:
        n = self.n = len(ranks)
        self.ranks, self.sees = ranks, [set(seen) for seen in instance.neighbours]
        self.adjacent: list[set[int]] = [set() for _ in range(n)]
        for a, b in instance.links:
            self.adjacent[a].add(b)
            self.adjacent[b].add(a)
        self.live, self.holders = np.ones((n, n), bool), np.full(n, n)
        #: The agents who have lost items since their neighbours were last looked at.
        self.changed, self.is_changed = deque(range(n)), np.ones(n, bool)

    def to_fixed_point(self) -> Mask | None:
        is_dealt = np.zeros(self.n, bool)
        while self.changed:
            while self.changed:
                agent = self.changed.popleft()
                self.is_changed[agent] = False
                hers = np.flatnonzero(self.live[agent])
                if not len(hers):
                    return None
                if len(hers) == 1:
                    self._take_from_others(agent, hers[0])
                for other in self.adjacent[agent]:
                    self._remove(other, self._unsupported(other, agent, hers))
            if not self.holders.all():
                return None
            # An item that only one agent may hold is hers.
            for item in np.flatnonzero((self.holders == 1) & ~is_dealt):
                is_dealt[item] = True
                for agent in np.flatnonzero(self.live[:, item]).tolist():
                    hers = np.flatnonzero(self.live[agent])
                    self._remove(agent, hers[hers != item])
        return self.live

    def _unsupported(self, a: int, b: int, theirs: Integers) -> Integers:
        """The items of a that lead to envy between the two, whichever of `theirs` b holds.

        For her x there must be another item y with by_a[y] >= by_a[x] and by_b[y] <= by_b[x].
        """
        n, hers = self.n, np.flatnonzero(self.live[a])
        blind = np.zeros(n, self.ranks.dtype)
        by_a = self.ranks[a] if b in self.sees[a] else blind
        by_b = self.ranks[b] if a in self.sees[b] else blind
        # For each rank of a's, the best that b can do with an item of that rank, or of a worse.
        levels, best_at = by_a[theirs], np.full(n + 1, n, blind.dtype)
        np.minimum.at(best_at, levels, by_b[theirs])
        best_from = np.minimum.accumulate(best_at[::-1])[::-1]
        level = by_a[hers].astype(np.intp)
        has_tie = np.bincount(levels, minlength=n)[level] > self.live[b, hers]
        unsupported: Integers = hers[best_from[level + ~has_tie] > by_b[hers]]
        return unsupported

    def _remove(self, agent: int, items: Integers) -> None:
        if len(items):
            self.live[agent, items] = False
            self.holders[items] -= 1
            self._note(np.array([agent]))

    def _take_from_others(self, agent: int, item: int) -> None:
        if self.holders[item] > 1:
            others = np.flatnonzero(self.live[:, item])
            others = others[others != agent]
            self.live[others, item], self.holders[item] = False, 1
            self._note(others)

    def _note(self, agents: Integers) -> None:
        self.changed.extend(agents[~self.is_changed[agents]].tolist())
        self.is_changed[agents] = True
