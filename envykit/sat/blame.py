"""A minimal set of agents who cannot all be treated fairly, by assumptions on one solver."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.definitions.checking import is_fair_to
from envykit.errors import SolverError
from envykit.problems import Instance
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_for
from envykit.sat.encoding import Purpose


def ever_fewer_suspects(instance: Instance) -> Iterator[list[int]]:
    """Ever smaller sets of agents to whom no allocation is fair. The last is minimal.

    The answer must be no. Each suspect is excused in turn. If that makes an allocation fair to the
    rest, she is to blame; if not, only those whom the refutation used remain suspects.
    """
    encoding = encode_for(Purpose.BLAME, instance, instance.bound or 0)
    excused = encoding.excused
    with Driver(encoding.cnf) as driver:

        def used_to_refute(agents: list[int]) -> list[int] | None:
            if driver.solve(assuming=[-excused[agent] for agent in agents]):
                return None
            core = driver.core
            return [agent for agent in agents if -excused[agent] in core]

        blamed: list[int] = []
        suspects = list(range(len(excused)))
        kept = used_to_refute(suspects)
        if kept is None:
            raise SolverError("sat finds a solution where the answer was no")
        while True:
            # A settled agent gets a unit clause, which unlike an assumption simplifies the formula.
            driver.add((excused[agent],) for agent in sorted(set(suspects) - set(kept)))
            suspects = kept
            yield sorted(blamed + suspects)
            while suspects and (kept := used_to_refute(suspects[:-1])) is None:
                choice = encoding.decode(driver.true_literals, None)
                if not is_fair_to(instance, choice, blamed + suspects[:-1]):
                    raise SolverError("sat gave an allocation that fails its check")
                blamed.append(suspects.pop())
                driver.add([(-excused[blamed[-1]],)])
            if kept is None or not suspects:
                return
