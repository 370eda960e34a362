"""The command list."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Callable
from typing import Annotated, NamedTuple

import typer

from envykit.cli.common import (
    AsJson,
    print_json,
)
from envykit.errors import InputError
from envykit.problems import QUESTIONS
from envykit.problems.validation import suggestion

#: One line of `--json`.
Row = dict[str, str | bool | None]


def _reductions() -> list[Row]:
    from envykit.reductions.registry import shipped

    return [
        {
            "name": r.name,
            "paper": r.citation,
            "source": str(r.source),
            "target": " ".join(r.target) if isinstance(r.target, tuple) else "",
            "promise": r.promise,
        }
        for r in shipped().values()
    ]


def _questions() -> list[Row]:
    return [
        {
            "name": q.name,
            "model": q.model,
            "kind": "cost" if q.is_cost else "yes/no",
            "summary": q.summary,
        }
        for q in QUESTIONS
    ]


def _methods() -> list[Row]:
    from envykit.solving.choosing import methods

    auto: Row = {
        "name": "auto",
        "model": "any",
        "questions": "any",
        "class": "any instance",
        "complexity": "exponential",
        "paper": "the default, which chooses among the others",
    }
    return [auto] + [
        {
            "name": m.name,
            "model": m.model or "any",
            "questions": ", ".join(m.questions) or "any",
            "class": m.applies_to,
            "complexity": m.complexity,
            "paper": m.paper,
        }
        for m in methods()
    ]


def _families() -> list[Row]:
    from envykit.generators.families import families

    return [{"name": name, "summary": family.summary} for name, family in families().items()]


def _claims() -> list[Row]:
    from envykit.papers.claims.running import all_claims

    return [
        {"name": c.name, "paper": c.paper, "statement": c.statement} for c in all_claims().values()
    ]


def _errata() -> list[Row]:
    from envykit.papers.claims.running import all_errata
    from envykit.papers.errata import command_showing

    return [
        {
            "name": e.name,
            "where": e.where,
            "printed": e.printed,
            "repair": e.repair,
            "grade": e.grade,
            "result_stands": e.result_stands,
            "consequence": e.consequence,
            "command": command_showing(e),
        }
        for e in all_errata()
    ]


def _erratum_in_words(row: Row) -> str:
    verdict = "stands" if row["result_stands"] else "does not stand"
    lines = [
        f"{row['where']} ({row['grade']}; the result {verdict})",
        f"As printed: {row['printed']}",
        f"Repair: {row['repair']}",
    ]
    return "\n".join([*lines, f"Shown by: {row['command']}"] if row["command"] else lines)


def _method_in_words(row: Row) -> str:
    if row["model"] == "any":
        return f"any question ({row['paper']})"
    return f"{row['questions']}: {row['class']}"


class Topic(NamedTuple):
    rows: Callable[[], list[Row]]
    #: What stands beside a row's name.
    in_words: Callable[[Row], str]
    #: The heading that a row comes under, or "" for none.
    heading: Callable[[Row], str] = lambda row: ""


def _model(row: Row) -> str:
    model = str(row["model"])
    is_one_problem = sum(question.model == model for question in QUESTIONS) == 1
    return "other source problems" if is_one_problem else f"{model} model"


_TOPICS = {
    "reductions": Topic(_reductions, "{source} to {target} ({paper})".format_map),
    "questions": Topic(_questions, "{kind:6}  {summary}".format_map, _model),
    "methods": Topic(_methods, _method_in_words, _model),
    "families": Topic(_families, "{summary}".format_map),
    "claims": Topic(_claims, "{paper}: {statement}".format_map),
    "errata": Topic(_errata, _erratum_in_words),
}


def _print_in_words(topic: Topic) -> None:
    """Long lines are wrapped only on a terminal, so that `grep` finds them whole."""
    rows = topic.rows()
    name_width = max(len(str(row["name"])) for row in rows) + 2
    columns = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for heading in dict.fromkeys(map(topic.heading, rows)):
        margin = "  " if heading else ""
        width = max(30, columns - len(margin) - name_width)
        if heading:
            print(heading)
        for row in (row for row in rows if topic.heading(row) == heading):
            name = str(row["name"])
            for paragraph in topic.in_words(row).splitlines():
                for line in textwrap.wrap(paragraph, width, break_on_hyphens=False):
                    print(f"{margin}{name:{name_width}}{line}")
                    name = ""


def list_things(
    topic: Annotated[
        str | None, typer.Argument(help=f"One of {', '.join(_TOPICS)}. Default: all.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """List the names that other commands take, each with a line on what it means."""
    if topic is not None and topic not in _TOPICS:
        raise InputError(
            f"cannot list {topic!r}{suggestion(topic, _TOPICS)}; try {', '.join(_TOPICS)}"
        )
    for name in [topic] if topic else _TOPICS:
        if as_json:
            for row in _TOPICS[name].rows():
                print_json(row if topic else row | {"topic": name})
        else:
            if not topic:
                print(f"\n{name}:")
            _print_in_words(_TOPICS[name])
