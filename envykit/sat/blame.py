"""Whether an allocation can be fair to some of the agents, by assumptions on one solver."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Self

from envykit.problems import Choice, Instance
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_for
from envykit.sat.encoding import Purpose


class SatTrials:
    def __init__(self, instance: Instance) -> None:
        self._encoding = encode_for(Purpose.BLAME, instance, instance.bound or 0)
        self._excused = self._encoding.excused
        self._driver = Driver(self._encoding.cnf)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._driver.__exit__(*error)

    def attempt(self, agents: Sequence[int]) -> Choice | set[int]:
        if self._driver.solve(assuming=[-self._excused[agent] for agent in agents]):
            return self._encoding.decode(self._driver.true_literals, None)
        core = self._driver.core
        return {agent for agent in agents if -self._excused[agent] in core}

    def settle(self, agent: int, is_blamed: bool) -> None:
        # Unlike an assumption, a unit clause lets the solver simplify the formula.
        self._driver.add([(-self._excused[agent] if is_blamed else self._excused[agent],)])
