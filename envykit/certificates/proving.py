"""DRAT refutations of a problem's encoding."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from envykit.certificates.drat import proof_fault
from envykit.problems import Problem, as_problem
from envykit.runner.isolation import stream_until
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within
from envykit.sat.export import as_dimacs
from envykit.solving.answering import deadline_after


class Refutation(NamedTuple):
    formula: str
    proof: str


def refute(problem: Problem, cap: int, time_limit: float | None = None) -> Refutation | None:
    """A proof that no solution costs at most `cap`, or None if one does. Raises TimeoutError."""
    for refutation in list(stream_until(deadline_after(time_limit), _refute, problem, cap)):
        return refutation
    raise TimeoutError("the time limit passed before the proof was finished")


def proves_no(problem: Any, time_limit: float | None = None) -> bool | None:
    """Whether the answer "no" gets a proof that passes its check; None at the time limit."""
    outcome = list(stream_until(deadline_after(time_limit), _prove, as_problem(problem).asking()))
    return outcome[0] if outcome else None


def _refute(problem: Problem, cap: int) -> Iterator[Refutation | None]:
    encoding = encode_within(problem, cap)
    with Driver(encoding.cnf, with_proof=True) as driver:
        yield None if driver.solve() else Refutation(as_dimacs(problem, encoding), driver.proof())


def _prove(problem: Problem) -> Iterator[bool]:
    refutation = refute(problem, problem.bound or 0)
    yield refutation is not None and proof_fault(*refutation) is None
