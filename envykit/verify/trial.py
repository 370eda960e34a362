"""The four steps that test a reduction on one source instance."""

from __future__ import annotations

import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from envykit.certificates.proving import proves_no
from envykit.definitions import Complaint, Verdict, check_solution
from envykit.errors import InputError, SolverError
from envykit.formats.json_format import from_json, to_json
from envykit.problems import Problem, Solution
from envykit.reductions.application import Application
from envykit.reductions.base import Reduction
from envykit.reductions.origins import origin_of
from envykit.solving.answering import solve
from envykit.solving.counting import solutions

#: How many different solutions are mapped in each direction.
_SOLUTIONS = 3


@dataclass(frozen=True)
class Counterexample:
    source: Problem
    #: forward (a yes is lost), backward (a yes is gained), structure, sizes or crash.
    direction: str
    reason: str
    #: Whether source and target have different answers, so that no other map could mend it.
    answers_differ: bool = False

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"source": to_json(self.source)}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Counterexample:
        return cls(**data | {"source": from_json(data["source"])})


class _Broken(Exception):
    """Carries the fields of a counterexample that follow its source."""


def run_trial(
    reduction: Reduction, source: Problem, time_limit: float | None, certify: bool
) -> str | Counterexample:
    """One of "yes", "no", "gap" (a gap reduction promises nothing here) and "undecided"."""
    try:
        return _steps(reduction, source, time_limit, certify)
    except _Broken as failure:
        return Counterexample(source, *failure.args)


def _steps(reduction: Reduction, source: Problem, time_limit: float | None, certify: bool) -> str:
    with _blamed("build"):
        applied = Application(reduction, source)
        target = applied.target
        weaker = reduction.guarantee(applied.source)
    witnesses = _some_solutions(applied.source, reduction.seed, time_limit)
    found = _some_solutions(target, reduction.seed, time_limit)
    is_lost = bool(witnesses) and found == []
    for witness in (w.witness or [] for w in witnesses or () if reduction.provides("forward")):
        with _blamed("forward"):
            verdict = _judged(target, applied.forward(witness))
        if not verdict:
            lost = "the source is yes but the target is no; " if is_lost else ""
            why = "; ".join(verdict.reasons[:2])
            raise _Broken("forward", f"{lost}the image of {witness} fails: {why}", is_lost)
    if is_lost:
        raise _Broken("forward", "the source is yes but the target is no", True)
    if found and witnesses == [] and solve(weaker, method="sat").answer == "no":
        held = dict(list((found[0].allocation or {}).items())[:12])
        more = " ..." if target.measures().get("n", 0) > len(held) else ""
        raise _Broken("backward", f"the source is no but the target is yes: {held}{more}", True)
    for solution in found or () if reduction.provides("backward") else ():
        with _blamed("backward"):
            witness = applied.backward(solution).witness or []
            verdict = _judged(weaker, witness)
        if not verdict:
            raise _Broken("backward", f"a solution lifts to {witness}, but {verdict.reasons[0]}")
    _check_shape(applied)
    if witnesses is None or found is None:
        return "undecided"
    if found:
        return "yes" if witnesses else "gap"
    for problem in (applied.source, target) if certify else ():
        is_proved = proves_no(problem, time_limit)
        if is_proved is None:
            return "undecided"
        if not is_proved:
            raise SolverError(f"the proof of a 'no' failed its check, on {to_json(source)}")
    return "no"


def _judged(problem: Problem, solution: Any) -> Verdict:
    """An unknown name in what a map returns is a wrong answer like any other."""
    try:
        return check_solution(problem, solution)
    except InputError as error:
        return Verdict(False, None, (Complaint(str(error)),))


def _check_shape(applied: Application) -> None:
    reduction, target = applied.reduction, applied.target
    if reduction.target and not origin_of(reduction.target).matches(target):
        raise _Broken("structure", f"the target asks {target.model} {target.question}")
    if reduction.provides("broken_structure"):
        with _blamed("broken_structure"):
            fault = reduction.broken_structure(applied.padded, target)
        if fault is not None:
            raise _Broken("structure", fault)
    actual = {
        "agents": target.measures().get("n", 0),
        "items": target.measures().get("m", 0),
        "bound": target.bound,
    }
    for key, predicted in applied.predicted_sizes.items():
        if key != "parameter" and actual.get(key) != predicted:
            raise _Broken("sizes", f"{key} is {actual.get(key)}, but its formula gives {predicted}")


def _some_solutions(problem: Problem, seed: int, limit: float | None) -> list[Solution] | None:
    """Empty for a no-instance; None if the time limit left it open."""
    found = []
    try:
        for solution in solutions(problem, limit=_SOLUTIONS, seed=seed, time_limit=limit):
            found.append(solution)
    except TimeoutError:
        return found or None
    return found


@contextmanager
def _blamed(step: str) -> Iterator[None]:
    """A crash in the reduction's own code is a finding about it."""
    try:
        yield
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        own = next((frame for frame in reversed(frames) if frame.name == step), frames[-1])
        what = str(error) if isinstance(error, InputError) else repr(error)
        raise _Broken("crash", f"{step} raised {what} (line {own.lineno})") from None
