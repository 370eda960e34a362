"""Testing claims."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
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
    modules = pkgutil.iter_modules([str(Path(__file__).parent)], f"{__package__}.")
    listed = (getattr(importlib.import_module(m.name), "CLAIMS", ()) for m in modules)
    return {claim.name: claim for group in listed for claim in group}


def all_errata() -> list[Erratum]:
    of_claims = {claim.erratum for claim in all_claims().values() if claim.erratum}
    return sorted({*shipped_errata(), *of_claims}, key=lambda e: ("-" in e.name, e.name))


def claims(
    names: Iterable[str] | str = (), *, trials: int = DEFAULT_TRIALS, seed: int = 0
) -> Iterator[ClaimReport]:
    """Test the named claims, or all, each on its small cases and `trials` random ones."""
    known = all_claims()
    wanted = [names] if isinstance(names, str) else list(names) or list(known)
    for name in wanted:
        if name not in known:
            raise InputError(f"unknown claim {name!r}{suggestion(name, known)}")
    return (run_claim(known[name], trials, seed) for name in wanted)


def run_claim(claim: Claim, trials: int, seed: int) -> ClaimReport:
    tested = 0
    for case in claim.cases(Random(seed), trials):
        outcome = claim.test(case)
        tested += outcome is not None
        if outcome is not None and not outcome:
            erratum = claim.erratum.name if claim.erratum else None
            return ClaimReport(claim.name, "refuted", tested, _shrunk(claim, case), erratum)
    return ClaimReport(claim.name, "holds" if tested else "inconclusive", tested)


def _shrunk(claim: Claim, case: Any) -> Any:
    while isinstance(case, Instance):
        smaller = next((s for s in case.smaller() if claim.test(s) is False), None)
        if smaller is None:
            break
        case = smaller
    return case
