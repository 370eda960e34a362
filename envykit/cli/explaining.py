"""The command explain."""

from __future__ import annotations

import math
from typing import Annotated, cast

import typer

import envykit
from envykit.cli.common import (
    ANSWERED,
    UNDECIDED,
    AsJson,
    Bound,
    File,
    Question,
    TimeLimit,
    print_json,
)
from envykit.cli.constraints import Fix, Forbid, constrained
from envykit.cli.reading import Reader, print_notes, reads_files
from envykit.errors import about
from envykit.problems import Instance
from envykit.solving import explaining

#: A longer list of items is given by what it leaves out, if that is shorter.
_MOST_LISTED = 8


@reads_files
def explain(
    read: Reader,
    file: File,
    question: Question = None,
    bound: Bound = None,
    fix: Fix = None,
    forbid: Forbid = None,
    time_limit: TimeLimit = None,
    picture: Annotated[
        str | None, typer.Option("-o", "--output", metavar="PICTURE", help="Draw it too.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Say who is to blame for a no, or what each agent can hold in a yes."""
    # Even without a limit the search runs in a child, so that Ctrl-C can always end it.
    limit = math.inf if time_limit is None else time_limit
    with about(file):
        problem = constrained(read.problem(file, question), fix, forbid)
        found = explaining.explain(cast(Instance, problem), question, bound, time_limit=limit)
    if as_json:
        print_json({"file": file, **found.to_json()})
    else:
        print(*_lines(file, found, cast(Instance, problem).items), sep="\n")
    if picture is not None and found.is_complete:
        envykit.draw(problem, picture, found)
    elif picture is not None:
        print_notes(picture, ("not drawn, since the explanation is unfinished",))
    raise typer.Exit(ANSWERED if found.is_complete else UNDECIDED)


def _lines(file: str, found: explaining.Explanation, items: tuple[str, ...]) -> list[str]:
    asked = found.question + ("" if found.bound is None else f" ({found.bound})")
    value = "" if found.value is None else f", value {found.value}"
    return [
        f"{file}: {asked}: {found.answer}{value}",
        f"  {found.sentence}",
        *(f"  {agent}: {_options(held, items)}" for agent, held in (found.possible or {}).items()),
    ]


def _options(held: list[str], items: tuple[str, ...]) -> str:
    """Her items, or the ones that she cannot hold where those are fewer."""
    if len(held) == 1:
        return f"{held[0]} (forced)"
    if len(held) == len(items):
        return "any item"
    if len(held) > max(_MOST_LISTED, len(items) // 2):
        return "any item but " + ", ".join(sorted(set(items) - set(held), key=items.index))
    return ", ".join(held)
