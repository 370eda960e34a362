"""Competitive assignment by flows and obstructions (CGW Algorithms 1 and 2), and its uses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, product

from envykit.algorithms.matching import Matching
from envykit.definitions.checking import cost
from envykit.problems import Choice, CongestionInstance
from envykit.problems.methods import IMPOSSIBLE, Finding, found
from envykit.problems.pair_ranking import PairRanking, Run


class _Market:
    """`table` bounds each post's congestion from below in any envy-free assignment that leaves
    none of the posts empty. The flow is kept from one round to the next."""

    def __init__(self, rankings: Sequence[PairRanking], posts: Sequence[int]) -> None:
        self.rankings, self.table = rankings, dict.fromkeys(posts, 1)
        self.ranks = [{post: r.rank(post, 1) for post in posts} for r in rankings]
        self.flow = Matching(self._best, self.table.__getitem__)

    def _best(self, agent: int) -> list[int]:
        if agent >= len(self.ranks):
            return [post for post, congestion in self.table.items() if congestion == 1]
        best = min(self.ranks[agent].values())
        return [post for post, rank in self.ranks[agent].items() if rank == best]

    def admit(self, agents: Sequence[int], most: int) -> bool:
        """Whether they too can be given a best post while the table adds up to `most` or less."""
        waiting = list(agents)
        while waiting and sum(self.table.values()) <= most:
            obstruction = self.flow.augment(waiting[-1])
            if obstruction is None:
                waiting.pop()
                continue
            if not obstruction:
                return False
            for post in obstruction:
                self.table[post] += 1
                for ranks, ranking in zip(self.ranks, self.rankings, strict=True):
                    ranks[post] = ranking.rank(post, self.table[post])
            for post in obstruction:
                for agent in [a for a in self.flow.holders[post] if post not in self._best(a)]:
                    self.flow.release(agent)
                    waiting.append(agent)
        return sum(self.table.values()) <= most

    def assignment(self) -> list[int]:
        return [self.flow.held[agent] for agent in range(len(self.ranks))]


def _competitive(rankings: Sequence[PairRanking], m: int) -> list[int] | None:
    """Construction 1's dummies, who want any post to themselves, stand for the empty posts.

    The table for k dummies is a lower bound for k + 1, so they arrive one at a time. The two
    auxiliary posts only make a dummy's failure fatal, and need not be built.
    """
    market, arrivals = _Market(rankings, range(m)), range(len(rankings))
    while market.admit(arrivals, len(rankings) + m - 1):
        if sum(market.table.values()) == arrivals.stop:
            return market.assignment()
        arrivals = range(arrivals.stop, arrivals.stop + 1)
    return None


def competitive(instance: CongestionInstance) -> Finding:
    held = _competitive(instance.rankings, len(instance.items))
    return IMPOSSIBLE if held is None else found(held)


def by_empty_posts(instance: CongestionInstance) -> Finding:
    """CGW-S Theorem 3. Given the occupied posts, only one congestion vector can be envy-free."""
    n, posts = len(instance.agents), range(len(instance.items))
    for size in range(min(n, len(posts)), 0, -1):
        for occupied in combinations(posts, size):
            market = _Market(instance.rankings, occupied)
            if market.admit(range(n), n) and cost(instance, Choice(market.assignment())) == 0:
                return found(market.assignment())
    return IMPOSSIBLE


def with_pinned_agents(instance: CongestionInstance, count: int) -> Iterator[list[int]]:
    """CGW-S Theorem 4: assignments that are competitive once `count` agents are tied to posts."""
    n, m = len(instance.agents), len(instance.items)
    pinned = [PairRanking(((Run(post, 1, n + m),),), m) for post in range(m)]
    for agents in combinations(range(n), count):
        for pins in product(pinned, repeat=count):
            guess = dict(zip(agents, pins, strict=True))
            held = _competitive([guess.get(a, r) for a, r in enumerate(instance.rankings)], m)
            if held is not None:
                yield held


def by_guessing_unsatisfied(instance: CongestionInstance) -> Iterator[Finding]:
    """Skips a guess that is not top-guaranteed. The congestions found are the least possible, so
    no other assignment for the same guess could be."""
    for count in range(len(instance.agents) + 1):
        for held in with_pinned_agents(instance, count):
            if cost(instance, Choice(held)) is not None:
                yield Finding(Choice(held), lower_bound=count)
                return
        yield Finding(lower_bound=count + 1)
