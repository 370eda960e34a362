"""Less envy on a network, by swaps and by dealing the items of many agents again.

Each agent's envy has a weight, which grows while no swap helps her and then fades.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from envykit.algorithms.members import turn_length
from envykit.algorithms.network.arrays import Integers
from envykit.algorithms.network.envy_state import EnvyState, Floats
from envykit.algorithms.network.starts import best_ranks, first_allocations
from envykit.problems import Choice, NetworkInstance
from envykit.problems.methods import Finding, Known

_WEIGHT_STEP, _NOISE = 0.3, 1e-3
_SWAPS_PER_DEAL, _MOST_DEALT = 30, 200
#: Matchings need scipy, whose import is slow, so they wait for this much work over n^2.
_WORK_BEFORE_MATCHINGS = 400


class Objective(NamedTuple):
    #: The cost, from each agent's envy.
    cost: Callable[[Floats], float]
    #: What the search charges an agent for her envy, given the cost that it is to beat.
    charge: Callable[[Floats, int], Floats]
    by_gap: bool = False


_OBJECTIVES = {
    # Nearly 1 for any envy, but rising, so that there is a slope towards none.
    "envious": Objective(np.count_nonzero, lambda envy, least: envy / (envy + 0.1)),
    "max-envy": Objective(np.max, lambda envy, least: np.maximum(envy - (least - 1), 0)),
    "envy-degree": Objective(np.sum, lambda envy, least: envy, by_gap=True),
}


def improve(instance: NetworkInstance, known: Known) -> Iterator[Finding]:
    """Goes on until it meets the lower bound. It takes up any better allocation that is known."""
    search = _Search(instance)
    reported, news = 0.0, True
    enough = instance.bound or 0
    while True:
        is_over = search.least <= max(enough, known.lower_bound)
        if is_over or not reported or search.work >= reported + turn_length(instance):
            choice = Choice(search.best.tolist()) if news else None
            yield Finding(choice, work=search.work - reported)
            reported, news = search.work, False
            if is_over:
                return
            if known.best is not None and (known.value or 0) < search.least:
                search.state.allocate(known.best.picks)
                search.note_record()
                continue
        search.step()
        news |= search.note_record()


class _Search:
    def __init__(self, instance: NetworkInstance) -> None:
        self._objective = _OBJECTIVES[str(instance.question)]
        self.state = state = EnvyState(instance, self._objective.by_gap)
        self._rng, self._weight, self._steps = np.random.default_rng(0), np.ones(state.n), 0
        self.work = 1e-4 + 1e-7 * state.n**2
        self.best, self.least = state.held.copy(), int(self._objective.cost(state.envy))
        for held in first_allocations(state.ranks, state.sees):
            state.allocate(held)
            self.note_record()
        state.allocate(self.best)

    def note_record(self) -> bool:
        """Whether the present allocation is the best so far."""
        cost = int(self._objective.cost(self.state.envy))
        if cost >= self.least:
            return False
        self.best, self.least = self.state.held.copy(), cost
        return True

    def step(self) -> None:
        if self.work < _WORK_BEFORE_MATCHINGS / self.state.n**2:
            self._swap()
            return
        self._steps += 1
        if self._steps == 1:
            self._try_best_ranks()
        elif self._steps % _SWAPS_PER_DEAL == 0:
            self._deal_again()
        else:
            self._swap()

    def _try_best_ranks(self) -> None:
        state, held = self.state, self.state.held
        if (matched := best_ranks(state.ranks)) is not None:
            before = self._objective.cost(state.envy)
            state.allocate(matched)
            if self._objective.cost(state.envy) > before:
                state.allocate(held)

    def _penalty(self, agents: Integers, envy: Floats) -> Floats:
        return self._weight[agents] * self._objective.charge(envy, self.least)

    def _penalties(self) -> Floats:
        return self._penalty(self.state.everyone, self.state.envy)

    def _swap(self) -> None:
        """One end of a random envious arc makes her best swap, unless even that does harm."""
        state, rng = self.state, self._rng
        envious = np.flatnonzero(self._penalties()[state.watcher] * state.arc_envy)
        arc = envious[rng.integers(len(envious))]
        mover = int((state.watcher if rng.random() < 0.5 else state.watched)[arc])
        costs = state.swap_costs(mover, self._penalty) + _NOISE * rng.random(state.n)
        costs[mover] = np.inf
        partner = int(costs.argmin())
        if costs[partner] < _NOISE:
            state.swap(mover, partner)
        if costs[partner] > 0:
            self._weight[state.watcher[arc]] += _WEIGHT_STEP
            self._weight += (1 - self._weight) * _WEIGHT_STEP / state.n
        self.work += 1.2e-4 + 4e-8 * (len(state.watcher) + 2 * state.n)

    def _deal_again(self) -> None:
        """Agents with no arc between them share out their items by a cheapest matching."""
        from scipy.optimize import linear_sum_assignment

        state, rng = self.state, self._rng
        before, held, apart = self._penalties().sum(), state.held, self._some_apart()
        costs = state.holding_costs(apart, self._penalty)
        dealt = held.copy()
        dealt[apart] = held[apart][
            linear_sum_assignment(costs + _NOISE * rng.random(costs.shape))[1]
        ]
        state.allocate(dealt)
        if self._penalties().sum() > before:
            state.allocate(held)
        self.work += 5e-4 + 1e-7 * costs.size * (1 + len(state.watcher) / state.n / 3)

    def _some_apart(self) -> Integers:
        """A random independent set, which begins with some of the envious."""
        state, rng = self.state, self._rng
        envious = rng.permutation(np.flatnonzero(self._penalties()))[: _MOST_DEALT // 4]
        is_open, apart = np.ones(state.n, bool), list[int]()
        for agent in np.concatenate([envious, rng.permutation(state.n)]).tolist():
            if is_open[agent] and len(apart) < _MOST_DEALT:
                apart.append(agent)
                is_open &= ~(state.sees[agent] | state.sees[:, agent])
                is_open[agent] = False
        return np.array(apart)
