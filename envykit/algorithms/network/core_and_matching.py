"""lef on a large sparse network: SAT for the agents who can still clash, a matching for the rest.

After arc consistency, many arcs carry no envy whatever their ends hold. An agent with only such
arcs is loose: any of her remaining items will do. SAT serves the others, the core, and the loose
agents are matched to what is left. Where that fails, Hall's theorem names items of which the core
took too many, and SAT goes on with that limit.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from envykit.algorithms.network.arrays import Integers, Mask
from envykit.algorithms.network.consistency import consistent_holdings
from envykit.problems import Choice, NetworkInstance
from envykit.problems.methods import IMPOSSIBLE, Finding
from envykit.sat.cnf import FALSE, Cnf
from envykit.sat.driver import Driver
from envykit.sat.encoding import chosen
from envykit.sat.unary import bit, total

#: A loose agent with so few items joins the core, which is cheaper than learning her limits.
_FEW_ITEMS = 8
#: Past these, the method has no advantage over encoding the whole instance, and gives up.
_MOST_LIMITS, _LARGEST_SHARE, _ALWAYS_SMALL = 200, 1 / 8, 10_000


def by_core_and_matching(instance: NetworkInstance) -> Finding:
    ranks = instance.rank_array()
    live = consistent_holdings(instance, ranks)
    if live is None:
        return IMPOSSIBLE
    risky, sizes = list(_risky_arcs(instance, ranks, live)), live.sum(axis=1)
    in_core = sizes <= _FEW_ITEMS
    in_core[[agent for arc in risky for agent in arc]] = True
    if sizes[in_core].sum() > max(_ALWAYS_SMALL, _LARGEST_SHARE * live.size):
        return Finding()
    core, loose = _Core(ranks, live, in_core, risky), live[~in_core]
    held = np.zeros(len(live), np.intp)
    with Driver(core.cnf) as driver:
        for _ in range(_MOST_LIMITS):
            if not driver.solve():
                return Finding(is_impossible=True, conflicts=driver.conflicts)
            held[in_core] = chosen(list(core.holds.values()), driver.true_literals)
            held[~in_core] = matched = _matching(loose, taken=held[in_core])
            if (matched >= 0).all():
                return Finding(Choice(held.tolist()), conflicts=driver.conflicts)
            written = len(core.cnf.clauses)
            agents, items = _hall_set(loose, matched)
            core.takes_at_most(items, len(items) - agents)
            driver.add(core.cnf.clauses[written:])
    return Finding()


def _risky_arcs(
    instance: NetworkInstance, ranks: Integers, live: Mask
) -> Iterator[tuple[int, int]]:
    """Those on which the watcher may yet prefer the other's item."""
    for agent, seen in enumerate(instance.neighbours):
        rank = ranks[agent]
        worst = rank[live[agent]].max()
        yield from ((agent, other) for other in seen if rank[live[other]].min() < worst)


class _Core:
    """The formula for the core's holdings."""

    def __init__(
        self, ranks: Integers, live: Mask, in_core: Mask, risky: list[tuple[int, int]]
    ) -> None:
        self.cnf = Cnf()
        self.holds = {
            agent: {item: self.cnf.new() for item in np.flatnonzero(live[agent]).tolist()}
            for agent in np.flatnonzero(in_core).tolist()
        }
        columns: list[list[int]] = [[] for _ in live]
        for row in self.holds.values():
            self.cnf.exactly_one(list(row.values()))
            for item, x in row.items():
                columns[item].append(x)
        #: For each item, "somebody in the core holds it", which at most one does.
        self._is_taken = [self.cnf.at_most_one(column, named=True) for column in columns]
        for item in np.flatnonzero(~live[~in_core].any(axis=0)).tolist():
            self.cnf.add(self._is_taken[item])
        for agent, arcs in groupby(risky, key=lambda arc: arc[0]):
            self._no_envy(agent, ranks[agent], [other for _, other in arcs])

    def _no_envy(self, agent: int, rank: Integers, seen: list[int]) -> None:
        """If a neighbour holds an item, she holds one at least as good."""
        best_first = sorted(self.holds[agent], key=rank.__getitem__)
        within = [FALSE, *self.cnf.prefixes([self.holds[agent][item]] for item in best_first)]
        levels = rank[best_first]
        for theirs in (self.holds[other] for other in seen):
            as_good = np.searchsorted(levels, rank[list(theirs)], side="right")
            for x, count in zip(theirs.values(), as_good.tolist(), strict=True):
                self.cnf.add(-x, within[count])

    def takes_at_most(self, items: Integers, most: int) -> None:
        taken = (bit(self._is_taken[item]) for item in items if self._is_taken[item] != FALSE)
        self.cnf.add(total(self.cnf, taken, most + 1, down=False).at_most(most))


def _matching(wants: Mask, taken: Integers) -> Integers:
    """A largest matching to the other items, with -1 for an agent left out."""
    if not len(wants):
        return np.zeros(0, np.intp)
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    left = wants.copy()
    left[:, taken] = False
    matched: Integers = maximum_bipartite_matching(csr_array(left), perm_type="column")
    return matched


def _hall_set(wants: Mask, matched: Integers) -> tuple[int, Integers]:
    """How many agents compete with the unmatched ones, and all the items that they could hold."""
    reached = fresh = matched < 0
    items = np.zeros(wants.shape[1], bool)
    while fresh.any():
        items |= wants[fresh].any(axis=0)
        fresh = ~reached & items[matched]
        reached = reached | fresh
    return int(reached.sum()), np.flatnonzero(items)
