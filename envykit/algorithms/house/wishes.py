"""Once the empty houses are chosen, the best allocation is a matching over the agents' wishes.

An agent wishes for the houses above her last tier. Whoever gets none takes a leftover, and is
charged for all of them that are occupied, so the work grows with the lists and not with the houses.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import NamedTuple

from envykit.algorithms.house.barriers import Barriers
from envykit.algorithms.house.binary import completed
from envykit.algorithms.house.square import envy_within
from envykit.algorithms.matching import Matching
from envykit.problems import HouseInstance
from envykit.problems.ranked import Tiers

#: With more agents than this still unmatched after as many rounds, SciPy is worth importing.
_MOST_ROUNDS = 25


class Outcome(NamedTuple):
    """The best that can be done with these houses empty, and all others counted as occupied."""

    cost: int
    empty: frozenset[int]
    #: The agents who hold a house that they wish for.
    served: dict[int, int]
    #: Under a tolerance, a Hall set: too few houses for the agents who can accept no others.
    scarce: Collection[int] = ()
    #: Under a tolerance, the agents who exceed it.
    unmatched: Collection[int] = ()
    #: The leftovers of those agents who cannot take just any.
    placed: Mapping[int, int] = {}


class Wishes:
    """A `tolerance` makes the cost the number of agents who envy more agents than that.

    So 0 stands for `envious`, and `max-envy` is the least tolerance that costs nothing. None
    stands for `total-envy`.
    """

    def __init__(self, instance: HouseInstance) -> None:
        self.instance = instance
        self.agents, self.houses = len(instance.agents), len(instance.items)
        self.spare = self.houses - self.agents
        self.barriers = Barriers(instance)
        self.tiers = self.barriers.above_leftovers(wished_tiers(instance))
        self.barred = self.barriers.barred(self.tiers)
        #: Roughly the seconds spent and not yet reported, estimated from counts of steps.
        self.work = 0.0

    @cached_property
    def levels(self) -> list[dict[int, int]]:
        """Per house, each agent who wishes for it, with the level of its tier."""
        levels: list[dict[int, int]] = [{} for _ in range(self.houses)]
        for agent, tiers in enumerate(self.tiers):
            for level, tier in enumerate(tiers):
                for house in tier:
                    levels[house][agent] = level
        return levels

    def allocation(self, outcome: Outcome) -> list[int]:
        """It costs no more than the outcome, and less if further houses stay empty."""
        occupied = (house for house in range(self.houses) if house not in outcome.empty)
        return completed(self.agents, {**outcome.served, **outcome.placed}, occupied)

    def left_empty(self, held: Collection[int]) -> frozenset[int]:
        return frozenset(range(self.houses)).difference(held)

    def best(
        self, empty: Collection[int], tolerance: int | None, near: Outcome | None = None
    ) -> Outcome:
        """The Hungarian method: in each round, those left unmatched accept one more unit of cost.

        Under a tolerance the first round is the last, and those left unmatched are the cost. There,
        an outcome `near` this one, under the same tolerance, saves matching most agents again.
        """
        gone, leftover = frozenset(empty).difference(self.barriers.owners), self.houses
        accepts, price = [tolerance or 0] * self.agents, [0] * self.houses
        #: Houses through which no unmatched agent can reach a free one, at these prices.
        scarce: set[int] = set()

        def wants(agent: int) -> list[int]:
            houses, slack, steps = [], accepts[agent], 0
            for tier in self.tiers[agent]:
                most, steps = slack, steps + len(tier)
                for house in tier:
                    if house not in gone:
                        slack -= 1
                        if price[house] <= most and house not in scarce:
                            houses.append(house)
                if slack < 0:
                    break
            else:
                houses.append(leftover + agent)
            self.work += 2e-6 + 1.5e-7 * steps
            barred = self.barred[agent]
            return [house for house in houses if house not in barred] if barred else houses

        matching, waiting, cost = Matching(wants), list(range(self.agents)), 0
        if near is not None and tolerance is not None:
            stirred = set(near.unmatched).union(*(self.levels[h] for h in gone ^ near.empty))
            waiting = sorted(stirred)
            for agent, house in near.served.items():
                if agent not in stirred:
                    matching.give(agent, house)
            self.work += 6e-7 * self.agents
        while waiting:
            for agent in waiting:
                scarce.update(matching.augment(agent) or ())
            waiting = [agent for agent in waiting if agent not in matching.held]
            cost += len(waiting)
            if tolerance is not None or not waiting:
                break
            if len(waiting) > _MOST_ROUNDS and accepts[waiting[0]] > _MOST_ROUNDS:
                return self._by_scipy(gone, tolerance)
            for house in scarce:
                price[house] += 1
            for agent in (*waiting, *(a for house in scarce for a in matching.holders[house])):
                accepts[agent] += 1
            scarce.clear()
        served = {agent: house for agent, house in matching.held.items() if house < leftover}
        if (placed := self.barriers.leftovers(served, gone)) is None:
            return self._by_scipy(gone, tolerance)._replace(scarce=scarce)
        return Outcome(cost, gone, served, scarce, waiting, placed)

    def _by_scipy(self, gone: frozenset[int], tolerance: int | None) -> Outcome:
        """Its doubles hold these small whole numbers and their sums exactly."""
        from scipy.optimize import linear_sum_assignment

        occupied = [house for house in range(self.houses) if house not in gone]
        envy = envy_within(self.instance, occupied).astype(float)
        if tolerance is not None:
            envy = (envy > tolerance).astype(float)
        # More than any allocation costs, so an outcome that breaks a constraint is never used.
        too_dear = self.agents**2 + 1
        for agent in self.instance.limits:
            envy[agent, [not self.instance.allows(agent, house) for house in occupied]] = too_dear
        agents, columns = linear_sum_assignment(envy)
        self.work += 3e-7 * self.agents * self.houses
        held = dict(enumerate(occupied[column] for column in columns))
        served = {agent: house for agent, house in held.items() if agent in self.levels[house]}
        placed = {agent: held[agent] for agent in self.instance.limits}
        # With everybody counted as unmatched, an outcome near this one starts afresh.
        cost, everyone = int(envy[agents, columns].sum()), range(self.agents)
        return Outcome(cost, gone, served, unmatched=everyone, placed=placed)


def wished_tiers(instance: HouseInstance) -> list[Tiers]:
    """Each agent's tiers but the last, without spelling out the houses that she left unlisted."""
    if instance.unlisted != "tied":
        return [tiers[:-1] for tiers in instance.tiers]
    houses = len(instance.items)
    return [tiers if sum(map(len, tiers)) < houses else tiers[:-1] for tiers in instance.listed]
