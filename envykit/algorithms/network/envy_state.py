"""An allocation on a network, with what each change to it would cost."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from envykit.algorithms.network.arrays import Integers, arcs, who_sees_whom
from envykit.problems import NetworkInstance

Floats = NDArray[np.float64]
#: What some agents are charged for these amounts of envy. The two arrays broadcast.
Penalty = Callable[[Integers, Floats], Floats]


class EnvyState:
    """An agent's envy counts the neighbours whom she envies, or with `by_gap` the rank gaps."""

    def __init__(self, instance: NetworkInstance, by_gap: bool) -> None:
        self.n, self._by_gap = len(instance.agents), by_gap
        self.everyone = np.arange(self.n)
        self.ranks = instance.rank_array()
        self.watcher, self.watched = arcs(instance)
        self.sees = who_sees_whom(instance)
        self.allocate(self.everyone)

    def allocate(self, held: Sequence[int] | Integers) -> None:
        self.held = np.array(held)
        self._own = self.ranks[self.everyone, self.held]
        #: For each arc, the watcher's rank of the item that she sees there.
        self._seen = self.ranks[self.watcher, self.held[self.watched]]
        self.arc_envy = self._amount(self._own[self.watcher] - self._seen)
        self.envy = self._sums(self.watcher, self.arc_envy)
        #: For each arc, the watcher's envy along her other arcs.
        self._other_envy = self.envy[self.watcher] - self.arc_envy

    def swap(self, a: int, b: int) -> None:
        held = self.held
        held[a], held[b] = held[b], held[a]
        self.allocate(held)

    def swap_costs(self, a: int, penalty: Penalty) -> Floats:
        """For each agent, how the sum of penalties changes if she swaps items with `a`."""
        now, watches_a = penalty(self.everyone, self.envy), self.sees[:, a]
        offered, wanted = self.ranks[:, self.held[a]], self.ranks[a].take(self.held)
        offered_on_arc = offered[self.watcher]

        # Each of the two holds the other's item, and may see her own old one.
        hers = self._amount(wanted - wanted[self.sees[a], None]).sum(axis=0)
        hers += self.sees[a] * self._amount(wanted - wanted[a])
        theirs = self._sums(self.watcher, self._amount(offered_on_arc - self._seen))
        theirs += watches_a * self._amount(offered - self._own)
        costs: Floats = penalty(self.everyone[a : a + 1], hers) - now[a]
        costs += penalty(self.everyone, theirs) - now

        # Whoever watches both sees the same items as before. These watch `a` alone:
        into_a = np.flatnonzero(self.watched == a)
        fans = self.watcher[into_a]
        envy = self._amount(self._own[fans, None] - self.ranks[fans].take(self.held, axis=1))
        change = penalty(fans[:, None], self._other_envy[into_a, None] + envy) - now[fans, None]
        change[np.arange(len(fans)), fans] = 0
        costs += (change * ~self.sees[fans]).sum(axis=0)

        # And these watch the other alone:
        envy = self._amount(self._own - offered)[self.watcher]
        counts = ~watches_a & (self.everyone != a)
        change = penalty(self.watcher, self._other_envy + envy) - now[self.watcher]
        costs += self._sums(self.watched, change * counts[self.watcher])
        return costs

    def holding_costs(self, apart: Integers, penalty: Penalty) -> Floats:
        """For agents with no arc between them: what each would cost with each of their items.

        These add up exactly if the penalty is linear, or if nobody watches two of them.
        """
        items, row = self.held[apart], np.full(self.n, -1)
        row[apart] = np.arange(len(apart))
        out, into = (np.flatnonzero(row[end] >= 0) for end in (self.watcher, self.watched))
        own = self.ranks[np.ix_(self.watcher[out], items)]
        envy = _row_sums(row[self.watcher[out]], self._amount(own - self._seen[out, None]))
        fans = self.watcher[into]
        caused = self._amount(self._own[fans, None] - self.ranks[np.ix_(fans, items)])
        charged = penalty(fans[:, None], self._other_envy[into, None] + caused)
        return penalty(apart[:, None], envy) + _row_sums(row[self.watched[into]], charged)

    def _amount(self, gaps: Integers) -> Floats:
        return (np.maximum(gaps, 0) if self._by_gap else gaps > 0).astype(np.float64)

    def _sums(self, agents: Integers, amounts: Floats) -> Floats:
        return np.bincount(agents, amounts, self.n).astype(np.float64, copy=False)


def _row_sums(targets: Integers, rows: Floats) -> Floats:
    """A square matrix, with each of `rows` added to the row that `targets` names."""
    size = rows.shape[1]
    cells = (targets[:, None] * size + np.arange(size)).ravel()
    return np.bincount(cells, rows.ravel(), size * size).reshape(size, size).astype(np.float64)
