"""Testing a reduction on many sources, and shrinking what breaks it."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from envykit.errors import InputError
from envykit.problems import Problem
from envykit.reductions.application import Application
from envykit.reductions.base import Reduction, origin
from envykit.reductions.registry import ReductionLike, configured
from envykit.reductions.sizes import expression
from envykit.runner import ordered_map
from envykit.verify.balancing import balanced_source, is_admitted
from envykit.verify.saving import trial_journal
from envykit.verify.trial import Counterexample, run_trial

Trial = Callable[[Problem], str | Counterexample]


@dataclass(frozen=True)
class Report:
    """`yes` and `no` count sources on which the target was solved too, and agreed."""

    name: str
    #: holds, refuted or inconclusive.
    status: str
    yes: int
    no: int
    undecided: int
    #: Sources that are no while the target is yes, as a gap reduction allows.
    in_gap: int
    seed: int
    counterexample: Counterexample | None
    #: The optional parts that the reduction does not have.
    unchecked: tuple[str, ...]

    def to_json(self) -> dict[str, Any]:
        failure = self.counterexample and self.counterexample.to_json()
        return vars(self) | {"counterexample": failure, "unchecked": list(self.unchecked)}


def verify_reduction(
    reduction: ReductionLike,
    *,
    trials: int | None = None,
    seed: int = 0,
    exhaustive: int | None = None,
    sources: Iterable[Any] = (),
    as_printed: bool | Iterable[str] = False,
    certify: bool = False,
    jobs: int = 1,
    time_limit: float | None = 20,
    options: dict[str, int] | None = None,
    progress: Callable[[int, int], None] | None = None,
    scheduler: str | None = None,
    folder: str | os.PathLike[str] | None = None,
    resume: bool = False,
) -> Report:
    """Test on the given `sources`, on all up to size `exhaustive`, and on `trials` random ones.

    With none of the three, the reduction's own number of random trials is run. The time limit is
    for each solve. `progress` is called with the numbers of sources done and in all.
    Outcomes are saved in `folder` as they arrive, and `resume` keeps those that are there.
    """
    ready = configured(reduction, seed, as_printed, options or {})
    cases: list[Problem | int] = [Application(ready, source).source for source in sources]
    if trials is None:
        trials = 0 if cases or exhaustive is not None else ready.trials
    if min(trials, exhaustive or 0) < 0:
        raise InputError("cannot be negative", "trials" if trials < 0 else "exhaustive")
    if exhaustive is not None:
        cases += (
            s
            for s in chain.from_iterable(map(origin(ready).every, range(1, exhaustive + 1)))
            if is_admitted(ready, s)
        )
    cases += range(trials)
    trial: Trial = partial(run_trial, ready, time_limit=time_limit, certify=certify)
    unbounded = _unbounded_parameter(ready)
    counts: Counter[str | None] = Counter()
    failure = None
    run = partial(_run, ready, trial, unbounded)
    with (
        trial_journal(ready, folder, resume, certify=certify, time_limit=time_limit) as journal,
        closing(ordered_map(run, cases, jobs, scheduler, journal)) as outcomes,
    ):
        for done, outcome in enumerate(outcomes, 1):
            if isinstance(outcome, dict):
                failure = Counterexample.from_json(outcome)
                break
            counts[outcome] += 1
            if progress is not None:
                progress(done, len(cases))
    status = "holds" if counts["yes"] and counts["no"] else "inconclusive"
    steps = {"forward": "forward", "backward": "backward", "structure": "broken_structure"}
    unchecked = [part for part, step in steps.items() if not ready.provides(step)]
    return Report(
        ready.name,
        "refuted" if failure else status,
        yes=counts["yes"],
        no=counts["no"],
        undecided=counts["undecided"],
        in_gap=counts["gap"],
        seed=seed,
        counterexample=failure and _shrunk(ready, trial, failure),
        unchecked=(*unchecked, *([] if ready.sizes else ["sizes"])),
    )


def assert_reduction_holds(reduction: ReductionLike, **settings: Any) -> None:
    """For pytest. Takes the settings of `verify_reduction`; inconclusive fails too."""
    report = verify_reduction(reduction, **settings)
    if report.status != "holds":
        raise AssertionError(f"{report.name} is {report.status}: {report.to_json()}")


def _run(
    reduction: Reduction, trial: Trial, unbounded: str | None, case: Problem | int
) -> str | dict[str, Any] | None:
    """The outcome as JSON, so that it can be saved."""
    try:
        source = balanced_source(reduction, case) if isinstance(case, int) else case
    except (
        InputError,
        TypeError,
        ValueError,
        LookupError,
        AttributeError,
        ArithmeticError,
    ) as error:
        raise InputError(f"{reduction.name} cannot draw a source: {error!r}", "sample") from None
    if source is None:
        return None
    outcome = Counterexample(source, "sizes", unbounded) if unbounded else trial(source)
    return outcome if isinstance(outcome, str) else outcome.to_json()


def _unbounded_parameter(reduction: Reduction) -> str | None:
    """A parameterised reduction's new parameter may depend on k and on options alone."""
    try:
        parameter = expression(reduction.sizes.get("parameter", 0))
    except (ValueError, TypeError) as error:
        raise InputError(f"{reduction.name} has a bad formula: {error}", "sizes") from None
    symbols = set() if parameter is None else {s.name for s in parameter.expand().free_symbols}
    others = sorted(symbols - {"k", *reduction.options})
    return f"the parameter {parameter} depends on {', '.join(others)}" if others else None


def _shrunk(reduction: Reduction, trial: Trial, failure: Counterexample) -> Counterexample:
    """Descends while some smaller source meets the promise and fails as badly, the same way."""
    while True:
        smaller = (s.asking(reduction.source) for s in reduction.smaller(failure.source))
        for outcome in (trial(source) for source in smaller if is_admitted(reduction, source)):
            if (
                isinstance(outcome, Counterexample)
                and outcome.direction == failure.direction
                and outcome.answers_differ >= failure.answers_differ
            ):
                failure = outcome
                break
        else:
            return failure
