"""The command reproduce."""

from __future__ import annotations

import sys
from dataclasses import asdict
from typing import Annotated

import typer

from envykit.cli.common import (
    ANSWERED,
    UNDECIDED,
    AsJson,
    Jobs,
    Resume,
    Scheduler,
    Seed,
    TimeLimit,
    print_json,
)


def reproduce(
    name: Annotated[
        str, typer.Argument(help="lef-degree, lef-networks, house-envy or phase-transition.")
    ],
    trials: Annotated[
        int | None, typer.Option(metavar="N", help="Instances for each setting.")
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="DIR", help="A folder for CSV, LaTeX and a plot."),
    ] = None,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    resume: Resume = False,
    as_json: AsJson = False,
) -> None:
    """Run a paper's experiment, and set the result beside the published numbers."""
    from envykit.papers import experiments
    from envykit.papers.experiments.tables import cells, headings

    experiment = experiments.find_experiment(name)
    estimates = experiments.reproduce(
        name,
        output,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
        jobs=jobs,
        scheduler=scheduler,
        resume=resume,
        progress=lambda setting: print(f"done: {experiment.axis} {setting}", file=sys.stderr),
    )
    if as_json:
        for cell in estimates:
            print_json(asdict(cell))
    else:
        rows = [headings(experiment), *map(cells, estimates)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        print(experiment.title)
        for row in rows:
            print("  ".join(map(str.ljust, row, widths)).rstrip())
    raise typer.Exit(UNDECIDED if any(cell.undecided for cell in estimates) else ANSWERED)
