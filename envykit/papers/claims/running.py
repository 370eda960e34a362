"""Testing claims."""

from __future__ import annotations

import importlib
import pkgutil
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from envykit.errors import InputError
from envykit.formats import to_json
from envykit.papers.claims.claim import Claim
from envykit.problems import Instance, Problem
from envykit.problems.validation import suggestion
from envykit.reductions.erratum import Erratum
from envykit.reductions.registry import shipped_errata

DEFAULT_TRIALS = 100


@dataclass(frozen=True)
class ClaimReport:
    name: str
    #: holds, refuted, or inconclusive where the premise never occurred.
    status: str
    #: How many cases met the premise.
    cases: int
    counterexample: Any = None
    #: The erratum's name, where the refutation is a recorded one.
    erratum: str | None = None

    def to_json(self) -> dict[str, Any]:
        case = self.counterexample
        shown = to_json(case) if isinstance(case, Problem) else None if case is None else repr(case)
        record = vars(self) | {"counterexample": shown}
        return {key: value for key, value in record.items() if key != "erratum" or value}


@cache
def all_claims() -> dict[str, Claim]:
    """Each module of this package lists its claims in `CLAIMS`."""
    modules = pkgutil.iter_modules([str(Path(__file__).parent)], f"{__package__}.")
    listed = (getattr(importlib.import_module(m.name), "CLAIMS", ()) for m in modules)
    return {claim.name: claim for claim in sorted(chain(*listed), key=_in_reading_order)}


def _in_reading_order(claim: Claim) -> str:
    """Theorem 8.2 comes before Theorem 8.10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(3), claim.name)


def all_errata() -> list[Erratum]:
    of_claims = {claim.erratum for claim in all_claims().values() if claim.erratum}
    return sorted({*shipped_errata(), *of_claims}, key=lambda e: ("-" in e.name, e.name))


def claims(
    names: Iterable[str] | str = (), *, trials: int = DEFAULT_TRIALS, seed: int = 0
) -> Iterator[ClaimReport]:
    """Test the papers' examples, lemmas and bounds, and yield a report on each.

    A report has `name`, `status` (holds, refuted or inconclusive), `cases` (how many met the
    premise), `counterexample`, and `erratum`, the name of the erratum that records a refutation.

    Args:
        names: One name or several, as `envykit list claims` shows them. All, by default.
        trials: How many random cases follow a claim's exhaustive small ones.
        seed: Fixes the random cases.

    >>> for report in claims(["cgw-example-1", "bey-lemma-1-as-printed"]):
    ...     print(report.name, report.status, report.erratum)
    cgw-example-1 holds None
    bey-lemma-1-as-printed refuted E4
    """
    known = all_claims()
    wanted = [names] if isinstance(names, str) else list(names) or list(known)
    for name in wanted:
        if name not in known:
            raise InputError(f"unknown claim {name!r}{suggestion(name, known)}")
    return (run_claim(known[name], trials, seed) for name in wanted)


def run_claim(claim: Claim, trials: int, seed: int) -> ClaimReport:
    erratum = claim.erratum.name if claim.erratum else None
    if claim.showcase and claim.test(claim.showcase.case) is False:
        return ClaimReport(claim.name, "refuted", 1, claim.showcase.case, erratum)
    tested = 0
    for case in claim.cases(Random(seed), trials):
        outcome = claim.test(case)
        tested += outcome is not None
        if outcome is not None and not outcome:
            return ClaimReport(claim.name, "refuted", tested, _shrunk(claim, case), erratum)
    return ClaimReport(claim.name, "holds" if tested else "inconclusive", tested)


def _shrunk(claim: Claim, case: Any) -> Any:
    while isinstance(case, Instance):
        smaller = next((s for s in case.smaller() if claim.test(s) is False), None)
        if smaller is None:
            break
        case = smaller
    return case
