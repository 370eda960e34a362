"""The commands reduce and lift."""

from __future__ import annotations

import json
import sys
from typing import Annotated

import typer

import envykit
from envykit.cli.checking import stored_solution
from envykit.cli.common import (
    FAILED,
    AsJson,
    AsPrinted,
    Errata,
    File,
    Options,
    Output,
    Seed,
    Size,
    deliver,
    parsed_options,
    print_json,
)
from envykit.cli.reading import Reader, reads_files
from envykit.errors import about
from envykit.formats import dumps, load_result

Name = Annotated[str, typer.Argument(metavar="NAME", help="A reduction, or file.py:object.")]


@reads_files
def reduce(
    read: Reader,
    name: Name,
    source: File,
    k: Size = None,
    as_printed: AsPrinted = False,
    erratum: Errata = None,
    seed: Seed = 0,
    option: Options = None,
    output: Output = None,
    as_json: AsJson = False,
) -> None:
    """Build a reduction's target instance."""
    with about(source):
        errata, options = erratum or as_printed, parsed_options(option)
        target = envykit.reduce(
            name, read.source(source), k, as_printed=errata, seed=seed, **options
        )
    is_one_line = as_json and output in (None, "-")
    deliver(
        dumps(target).replace("\n", "") + "\n" if is_one_line else dumps(target), output, as_json
    )


@reads_files
def lift(
    read: Reader,
    name: Name,
    source: File,
    result: Annotated[str, typer.Argument(metavar="RESULT", help="A solution of the target.")],
    k: Size = None,
    seed: Seed = 0,
    option: Options = None,
    as_json: AsJson = False,
) -> None:
    """Map a solution of the target back to a witness of the source."""
    problem, options = read.source(source), parsed_options(option)
    with about(result):
        solution = stored_solution(load_result(result))
    with about(source):
        target = envykit.reduce(name, problem, k, as_printed=False, seed=seed, **options)
    with about(result):
        verdict = envykit.check(target, solution)
    if not verdict:
        print(
            f"envykit: {result}: it does not solve the target: {verdict.reasons[0]}",
            file=sys.stderr,
        )
        raise typer.Exit(FAILED)
    witness = envykit.lift(name, problem, solution, k, seed=seed, **options)
    if as_json:
        print_json({"name": name, "witness": witness})
    else:
        print(f"witness: {json.dumps(witness, ensure_ascii=False)}")
