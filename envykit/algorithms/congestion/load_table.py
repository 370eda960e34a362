"""Judging many vectors of loads at once, since the loads alone fix the least cost.

At given loads an agent demands the posts that she likes best, an empty one counting as holding
one. She is satisfied exactly at those, so each post leaves its excess demand unsatisfied.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from envykit.algorithms.congestion.vectors import cheapest_seats
from envykit.algorithms.matching import Matching
from envykit.problems import CongestionInstance
from envykit.problems.pair_ranking import PairRanking

Integers = NDArray[np.signedinteger]

#: Seconds for each cell of the table that is read, and for each call whatever its size.
_CELL_WORK, _CALL_WORK = 0.8e-9, 1e-4
#: A batch of this many cells stays in the processor's cache.
_BATCH_CELLS = 2**20


class Demand(NamedTuple):
    """For each vector of loads, for each post."""

    #: The agents who demand this post alone.
    sole: Integers
    #: Those, and an equal share of each agent who demands several.
    shared: NDArray[np.number]


class LoadTable:
    """Every agent's rank of every pair. Ranks stop at n, since her best is always above that."""

    def __init__(self, instance: CongestionInstance) -> None:
        self.agents, self.posts = len(instance.agents), len(instance.items)
        self.needs_top = instance.question == "unsatisfied-tg"
        self.batch = max(1, _BATCH_CELLS // (self.agents * self.posts))
        members: dict[PairRanking, list[int]] = {}
        for agent, ranking in enumerate(instance.rankings):
            members.setdefault(ranking, []).append(agent)
        tops = {ranking: _top_pairs(ranking, self.agents) for ranking in members}
        #: From this load on, a post is outside everybody's top n pairs.
        self._full = np.ones(self.posts, np.int64)
        for posts, loads, _ in tops.values():
            np.maximum.at(self._full, posts, loads + 1)
        self._first_row = np.cumsum(self._full) - self._full
        #: Large enough to count the agents.
        self._kind = np.int16 if self.agents < 2**15 else np.int32
        self._ranks = np.full((self._full.sum(), self.agents), self.agents, self._kind)
        for ranking, (posts, loads, ranks) in tops.items():
            rows = self._first_row[posts] + loads - 1
            self._ranks[rows[:, None], members[ranking]] = ranks[:, None]
        self._has_ties = any((np.diff(ranks) == 0).any() for _, _, ranks in tops.values())
        self._work = 4e-7 * len(members) * self.agents

    def work_done(self, at_least: float = 0.0) -> float:
        """The work since it last returned any, or 0 while that is below `at_least`."""
        if self._work < at_least:
            return 0.0
        work, self._work = self._work, 0.0
        return work

    def loads_of(self, picks: Sequence[int]) -> Integers:
        return np.bincount(picks, minlength=self.posts)

    def ranks_at(self, loads: Integers) -> Integers:
        """Adds an axis of agents to an array of loads, whose last axis is the posts."""
        rows = self._first_row + np.minimum(np.maximum(loads, 1), self._full) - 1
        ranks: Integers = self._ranks[rows]
        return ranks

    def demand(self, vectors: Integers) -> Demand:
        ranks = self.ranks_at(vectors)
        self._work += _CALL_WORK + _CELL_WORK * ranks.size * (3 if self._has_ties else 1)
        wants = (ranks == ranks.min(axis=1, keepdims=True)).view(np.int8)
        if not self._has_ties:
            sole = wants.sum(axis=2, dtype=self._kind)
            return Demand(sole, sole)
        options = wants.sum(axis=1, keepdims=True, dtype=np.int32)
        sole = (wants & (options == 1)).sum(axis=2, dtype=self._kind)
        return Demand(sole, np.einsum("vpa,va->vp", wants, 1 / options[:, 0]))

    def best_assignment(self, loads: Integers) -> tuple[list[int], int]:
        """A cheapest one with these loads, and its cost, which is above n if none is allowed."""
        ranks = self.ranks_at(loads).T
        if self.needs_top:
            self._work += _CALL_WORK + 3e-8 * self.agents**2
            return cheapest_seats(ranks, loads.tolist(), needs_top=True)
        self._work += _CALL_WORK + 3e-6 * self.agents
        wanted: list[list[int]] = [[] for _ in range(self.agents)]
        for agent, post in np.argwhere(ranks == ranks.min(axis=1, keepdims=True)).tolist():
            wanted[agent].append(post)
        return _seated(wanted, loads.tolist())


def excess(demand: NDArray[np.number], loads: Integers) -> NDArray[np.number]:
    over: NDArray[np.number] = np.maximum(demand - loads, 0)
    return over


def _top_pairs(ranking: PairRanking, n: int) -> tuple[Integers, Integers, Integers]:
    """The post, the load and the rank of each pair that fewer than n pairs beat."""
    entries = ranking.top_entries(n)
    runs = np.array([number for entry in entries for run in entry for number in run])
    posts, firsts, lasts = runs.reshape(-1, 3).T
    lengths, tied = lasts - firsts + 1, np.fromiter(map(len, entries), np.int64)
    starts = np.cumsum(lengths) - lengths
    steps = np.arange(lengths.sum()) - np.repeat(starts, lengths)
    # All runs of a tie have the rank of its first.
    ranks = np.repeat(starts[np.cumsum(tied) - tied], tied)
    post, load, rank = (np.repeat(column, lengths) for column in (posts, firsts, ranks))
    return post, load + steps, rank + steps


def _seated(wanted: list[list[int]], loads: list[int]) -> tuple[list[int], int]:
    """As many agents as possible get a post that they want, and the others the seats left over."""
    full: set[int] = set()
    matching = Matching(lambda a: (p for p in wanted[a] if p not in full), loads.__getitem__)
    for agent in range(len(wanted)):
        full.update(matching.augment(agent) or ())
    spare = [p for p, load in enumerate(loads) for _ in range(load - len(matching.holders[p]))]
    unsatisfied, held = len(spare), matching.held
    return [held[a] if a in held else spare.pop() for a in range(len(wanted))], unsatisfied
