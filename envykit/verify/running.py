"""Running rounds of cases, until they end or one of them refutes the reduction."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

from envykit.reductions.base import origin
from envykit.runner import ordered_map
from envykit.verify.cases import Case, run_case
from envykit.verify.counterexample import Counterexample
from envykit.verify.effort import BUDGET
from envykit.verify.planning import Round
from envykit.verify.saving import TrialJournal
from envykit.verify.shrinking import merit
from envykit.verify.tally import Tally
from envykit.verify.trial import Settings

#: After a slip in a map, the run goes on this long in case the construction is wrong as well.
_SECOND_LOOK = BUDGET // 10
#: A round this short takes less time than starting workers, and loads what they will need.
_MOST_RUN_HERE = 12


@dataclass
class Run:
    settings: Settings
    tally: Tally
    jobs: int
    scheduler: str | None
    journal: TrialJournal | None
    progress: Callable[[int, int], None] | None
    failure: Counterexample | None = None
    failed_case: Case | None = None
    _last_work: float = float("inf")

    def through(self, rounds: Iterable[Round], deadline: float | None = None) -> None:
        for planned in rounds:
            if self._is_over(deadline):
                return
            self._run(planned, deadline)

    def _is_over(self, deadline: float | None) -> bool:
        is_late = deadline is not None and time.monotonic() > deadline
        return is_late or self.tally.work >= self._last_work

    def _run(self, planned: Round, deadline: float | None) -> None:
        tally, cases = self.tally, planned.cases
        end, total, settled = tally.work + planned.allowance, tally.cases + len(cases), 0
        is_short = len(cases) <= _MOST_RUN_HERE and all(case.effort.limit for case in cases)
        jobs = min(self.jobs, 1) if is_short and self.scheduler is None else self.jobs
        work = partial(run_case, self.settings)
        with closing(ordered_map(work, cases, jobs, self.scheduler, self.journal)) as outcomes:
            for case, (result, details) in zip(cases, outcomes, strict=True):
                if self.journal is not None:
                    self.journal.keep(case)
                tally.add(case, "failed" if isinstance(result, dict) else result, details)
                if isinstance(result, dict):
                    self._consider(
                        case, Counterexample.from_json(result, origin(self.settings.reduction))
                    )
                settled += result in ("yes", "no", "gap", "refused", "set aside")
                if self.progress is not None:
                    self.progress(tally.cases, total)
                if tally.work >= end or self._is_over(deadline):
                    break
        if settled == len(cases) and planned.completes == tally.complete_up_to + 1:
            tally.complete_up_to += 1

    def _consider(self, case: Case, failure: Counterexample) -> None:
        """Keeps the most telling failure, and decides how much longer to look for a better."""
        worth = merit(self.settings.reduction, failure)
        if self.failure is None or worth > merit(self.settings.reduction, self.failure):
            self.failure, self.failed_case = failure, case
            _, is_above_floor, _ = worth
            more = 0 if all(worth) else _SECOND_LOOK if is_above_floor else BUDGET
            self._last_work = self.tally.work + more
