"""A minimal set of agents who cannot all be treated fairly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol, TypeGuard

from envykit.algorithms.hall_violators import EnvyFreeHouses
from envykit.definitions.checking import is_fair_to
from envykit.errors import SolverError
from envykit.problems import Choice, HouseInstance, Instance
from envykit.sat.blame import SatTrials
from envykit.solving.constrained import allowed_allocation


class Trials(Protocol):
    """Finds allocations that are fair to some of the agents."""

    def attempt(self, agents: Sequence[int]) -> Choice | set[int]:
        """One that is fair to these agents and the blamed, or else those whom it took to fail."""

    def settle(self, agent: int, is_blamed: bool) -> None:
        """From now on she counts in every attempt, or in none."""


class _MatchingTrials:
    def __init__(self, instance: HouseInstance) -> None:
        self._instance, self._blamed = instance, set[int]()

    def attempt(self, agents: Sequence[int]) -> Choice | set[int]:
        market = EnvyFreeHouses(self._instance, self._blamed.union(agents))
        held = market.allocation()
        return market.objectors.intersection(agents) if held is None else Choice(held)

    def settle(self, agent: int, is_blamed: bool) -> None:
        if is_blamed:
            self._blamed.add(agent)


def asks_for_envy_free_houses(instance: Instance) -> TypeGuard[HouseInstance]:
    """Matchings answer this in polynomial time, where SAT would have to count pigeons."""
    return instance.model == "house" and not instance.bound


def ever_fewer_suspects(instance: Instance) -> Iterator[list[int]]:
    """Ever smaller sets of agents to whom no allocation is fair. The last is minimal.

    The answer must be no.
    """
    # Without a bound, a cost question is answered no only for want of any allocation.
    takes_nobody = instance.is_cost and (instance.bound is None or instance.bound < 0)
    if takes_nobody or (instance.is_constrained and allowed_allocation(instance) is None):
        yield []
    elif asks_for_envy_free_houses(instance):
        yield from narrowed(instance, _MatchingTrials(instance))
    else:
        with SatTrials(instance) as trials:
            yield from narrowed(instance, trials)


def narrowed(instance: Instance, trials: Trials) -> Iterator[list[int]]:
    """Excuses each suspect in turn. If an allocation is then fair to the rest, she is to blame."""
    blamed: list[int] = []
    suspects = list(range(len(instance.agents)))
    outcome = trials.attempt(suspects)
    if isinstance(outcome, Choice):
        raise SolverError("there is a solution, though the answer was no")
    while True:
        if isinstance(outcome, Choice):
            if not is_fair_to(instance, outcome, blamed + suspects[:-1]):
                raise SolverError("an allocation that was found for blame fails its check")
            blamed.append(suspects.pop())
            trials.settle(blamed[-1], True)
        else:
            for agent in suspects:
                if agent not in outcome:
                    trials.settle(agent, False)
            suspects = [agent for agent in suspects if agent in outcome]
            yield sorted(blamed + suspects)
        if not suspects:
            return
        outcome = trials.attempt(suspects[:-1])
