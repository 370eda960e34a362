"""Answers within a budget of conflicts, which unlike a time limit is the same on any machine."""

from __future__ import annotations

from typing import NamedTuple

from envykit.definitions.checking import judge
from envykit.errors import SolverError
from envykit.problems import Instance
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within


class Decision(NamedTuple):
    answer: str
    #: How the answer is known, in words.
    evidence: str
    conflicts: int | None = None
    #: What goes into the instance's witness file, where the construction gives one.
    witness: dict[str, object] | None = None


def decide(instance: Instance, budget: int) -> Decision:
    encoding = encode_within(instance, instance.bound or 0)
    with Driver(encoding.cnf) as driver:
        status = driver.solve(budget)
        if status is None:
            return Decision("unknown", f"sat gave up after {budget} conflicts")
        if not status:
            return Decision("no", "refuted by sat", driver.conflicts)
        verdict = judge(instance, encoding.decode(driver.true_literals, None))
        if not verdict:
            raise SolverError(f"sat gave a solution that fails its check: {verdict.reasons[0]}")
        return Decision("yes", "an allocation found by sat passed its check", driver.conflicts)
