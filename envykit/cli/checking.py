"""The command check."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

import envykit
from envykit.cli.common import (
    ANSWERED,
    FAILED,
    AsJson,
    Bound,
    Question,
    Size,
    bound_or_size,
    print_json,
)
from envykit.cli.reading import Reader, reads_files
from envykit.errors import InputError, about
from envykit.formats import load_result
from envykit.problems import Solution


@reads_files
def check(
    read: Reader,
    file: Annotated[str, typer.Argument(metavar="FILE|DIR", help="An instance or a certificate.")],
    result: Annotated[str | None, typer.Argument(metavar="[RESULT]")] = None,
    question: Question = None,
    bound: Bound = None,
    k: Size = None,
    as_json: AsJson = False,
) -> None:
    """Check an allocation against the definition, or check a certificate folder."""
    asked = "certificate"
    if result is not None:
        verdict, asked = _check_result(read, file, result, question, bound, k)
    elif not Path(file).is_dir():
        raise InputError("give a certificate folder, or an instance and a result", file=file)
    elif (question, bound, k) != (None, None, None):
        raise InputError("a certificate folder states its own question and bound", file=file)
    else:
        verdict = envykit.check_certificate(file)
    if as_json:
        print_json(
            {
                "file": file,
                "checked": asked,
                "ok": verdict.ok,
                "value": verdict.value,
                "reasons": verdict.reasons,
            }
        )
    else:
        cost = "" if verdict.value is None else f", the allocation costs {verdict.value}"
        print(f"{file}: {asked}: {'passed' if verdict else 'FAILED'}{cost}")
        for reason in verdict.reasons:
            print(f"  {reason}")
    raise typer.Exit(ANSWERED if verdict else FAILED)


def _check_result(
    read: Reader, file: str, result: str, question: str | None, bound: int | None, k: int | None
) -> tuple[envykit.Verdict, str]:
    """The flags come first, then what the result says it answers, then the instance."""
    record = load_result(result)
    problem = read.problem(file, question or record.get("question"), k)
    with about(file):
        bound = bound_or_size(problem, bound, k)
        asked = question or record.get("question")
        is_own_question = record.get("question") in (None, asked)
        if bound is None and is_own_question and problem.bound is None:
            bound = record.get("bound")
        posed = problem.asking(asked, bound)
    with about(result):
        verdict = envykit.check(posed, stored_solution(record))
    stated = record.get("value")
    if (
        verdict
        and is_own_question
        and verdict.value is not None
        and stated not in (None, verdict.value)
    ):
        wrong = envykit.Complaint(f"the result states the value {stated}")
        verdict = replace(verdict, ok=False, complaints=(wrong, *verdict.complaints))
    return verdict, str(posed.question) + ("" if posed.bound is None else f" ({posed.bound})")


def stored_solution(record: dict[str, Any]) -> Solution:
    if record.get("allocation") is None and record.get("witness") is None:
        raise InputError("the result holds no allocation or witness", "allocation")
    return Solution(record.get("allocation"), record.get("placement"), record.get("witness"))
