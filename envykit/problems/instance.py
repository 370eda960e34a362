"""What the four allocation models share: each agent holds one item."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from random import Random
from typing import Self

from envykit.errors import InputError
from envykit.problems.deletions import deletions
from envykit.problems.problem import Problem
from envykit.problems.sampling import new_names, renamed
from envykit.problems.solutions import NOTHING, Choice, Solution
from envykit.problems.validation import Names

#: As a source, an instance is tried with each bound up to this one.
_HIGHEST_BOUND_TRIED = 12


class Instance(Problem):
    """An instance of one of the four allocation models."""

    solution_key = "allocation"
    agents: tuple[str, ...]
    items: tuple[str, ...]

    @property
    def highest_cost(self) -> int:
        return len(self.agents) if self.is_cost else 0

    def to_choice(self, solution: Solution) -> Choice:
        agents = Names(self.agents, "agent", "agents")

        def per_agent(mapping: object, targets: Names, place: str) -> list[int]:
            given = {a: targets.find(name, at) for a, name, at in agents.entries(mapping, place)}
            return [given.get(agent, NOTHING) for agent in range(len(agents))]

        picks = per_agent(solution.allocation, Names(self.items, "item", "items"), "allocation")
        if solution.placement is None:
            return Choice(picks)
        vertices = Names(self.agents, "vertex", "agents")
        return Choice(picks, per_agent(solution.placement, vertices, "placement"))

    def to_solution(self, choice: Choice) -> Solution:
        agents, (picks, places) = self.agents, choice
        return Solution(
            {agent: self.items[item] for agent, item in zip(agents, picks, strict=True)},
            None if places is None else {a: agents[v] for a, v in zip(agents, places, strict=True)},
        )

    def smaller(self) -> Iterator[Self]:
        for fields in deletions(self):
            with suppress(InputError):
                smaller = type(self)(**fields)
                if len(repr(smaller)) < len(repr(self)):
                    yield smaller
        if self.bound:
            yield self.replace(bound=self.bound - 1)

    def retuned(self) -> list[Self]:
        if not self.is_cost:
            return [self]
        bounds = range(min(self.highest_cost, _HIGHEST_BOUND_TRIED) + 1)
        return [self.asking(bound=bound) for bound in bounds]

    def restyled(self, rng: Random) -> Self:
        # One list of new names serves both, so agents and items may come to share a name.
        names = dict(new_names(rng, list(dict.fromkeys((*self.agents, *self.items)))))
        settings = {key: x for key, x in self.fields().items() if isinstance(x, str)}
        fields = {key: renamed(x, names) for key, x in self.fields().items()} | settings
        rng.shuffle(fields["agents"])
        return type(self)(**fields)

    def measures(self) -> dict[str, int]:
        sizes = {"n": len(self.agents), "m": len(self.items)}
        return sizes if self.bound is None else sizes | {"k": self.bound}

    def features(self) -> dict[str, bool]:
        n, m = len(self.agents), len(self.items)
        return {"one agent": n == 1, "as many items as agents": n == m, "5 agents or more": n >= 5}
