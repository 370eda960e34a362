"""The command claims."""

from __future__ import annotations

import json
from typing import Annotated

import typer

import envykit
from envykit.cli.common import AsJson, Seed, exit_code, print_json
from envykit.papers.claims.running import DEFAULT_TRIALS, all_claims


def claims(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME...", help="See `envykit list claims`. Default: all."),
    ] = None,
    trials: Annotated[
        int, typer.Option(metavar="N", min=0, help="Random cases for each claim.")
    ] = DEFAULT_TRIALS,
    seed: Seed = 0,
    as_json: AsJson = False,
) -> None:
    """Test the papers' examples, lemmas and bounds. A recorded erratum is no failure."""
    statuses = set()
    for report in envykit.claims(names or (), trials=trials, seed=seed):
        if report.erratum is None:
            statuses.add(report.status)
        if as_json:
            print_json(report.to_json())
            continue
        known = f"  erratum {report.erratum}" if report.erratum else ""
        print(f"{report.name:42} {report.status:12} {report.cases:6} cases{known}")
        showcase = all_claims()[report.name].showcase
        if showcase and report.counterexample is showcase.case:
            print(f"  {showcase.story}")
        if report.status == "refuted":
            print(
                f"  counterexample: {json.dumps(report.to_json()['counterexample'], default=str)}"
            )
    raise typer.Exit(exit_code(statuses))
