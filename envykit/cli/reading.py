"""The flags that every command with an input file takes."""

from __future__ import annotations

import functools
import inspect
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

from envykit.formats.limits import FACTOR_VARIABLE
from envykit.formats.loading import load_with
from envykit.formats.options import CHOICES, Options
from envykit.formats.python_files import named_object
from envykit.problems import QUESTIONS, Problem, as_problem


def _raise_limits(factor: int | None) -> None:
    """Through the environment, so that worker processes have the same limits."""
    if factor is not None:
        os.environ[FACTOR_VARIABLE] = str(factor)


LimitFactor = Annotated[
    int | None,
    typer.Option(min=1, callback=_raise_limits, help="Multiplies the limits on size and nesting."),
]


def _choice(key: str, meaning: str) -> Any:
    return Annotated[str | None, typer.Option(metavar="|".join(CHOICES[key]), help=meaning)]


def _text(metavar: str, meaning: str) -> Any:
    return Annotated[str | None, typer.Option(metavar=metavar, help=meaning)]


_FLAGS = {
    "cells": _choice("cells", "What a table holds. Default: utilities."),
    "network": _text("GRAPH", "Makes a network instance of a table or PrefLib file."),
    "capacities": _text("SIZES", "Makes a sharing instance of a table: 2, 2,3, a=2,b=3 or a file."),
    "friends": _text("GRAPH", "The externalities of a sharing instance."),
    "directed": Annotated[
        bool | None, typer.Option("--directed/--undirected", help="Overrides the graph's file.")
    ],
    "format": _choice("format", "Default: from the content and the name."),
    "labels": _choice("labels", "What a table has names for. Default: both."),
    "delimiter": _choice("delimiter", "Default: from the content."),
    "decimal": _choice("decimal", "The decimal mark. Default: from the content."),
    "skip_rows": Annotated[int | None, typer.Option(help="Rows above the header or first edge.")],
    "network_skip_rows": Annotated[int | None, typer.Option(help="The same, for GRAPH.")],
    "encoding": _text("NAME", "The code page of files that are not Unicode, such as cp1251."),
    "problem": _text("FILE.py", "Runs this file, which defines the class of your own problem."),
    "limit_factor": LimitFactor,
}


@dataclass(frozen=True)
class Reader:
    options: Options

    def source(self, file: str) -> Problem:
        return _announced(file, self._load(file, wants_graph=True))

    def problem(self, file: str, question: object = None, k: int | None = None) -> Problem:
        """The question tells whether delimited text is an edge list or a table."""
        return _announced(file, self.quietly(file, question, k))

    def quietly(self, file: str, question: object, k: int | None) -> Problem:
        models = {q.model for q in QUESTIONS if q.name == str(question).lower()}
        if not models and k is not None:
            models = {"graph"}
        return self._load(file, "graph" in models if models else None)

    def _load(self, file: str, wants_graph: bool | None) -> Problem:
        if re.search(r"\.py:\w+$", file) and not os.path.exists(file):
            return as_problem(named_object(file))
        return load_with(file, self.options, wants_graph)


def _announced(file: str, problem: Problem) -> Problem:
    print_notes(file, problem.notes)
    return problem


def print_notes(file: str, notes: tuple[str, ...]) -> None:
    for note in notes:
        print(f"envykit: {file}: {note}", file=sys.stderr)


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command the flags above, and hands it a `Reader` as its first argument."""

    @functools.wraps(command)
    def with_reader(**arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in _FLAGS}
        del flags["limit_factor"]
        command(Reader(Options(**flags)), **arguments)

    _, *parameters = inspect.signature(command, eval_str=True).parameters.values()
    parameters += (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
        for name, flag in _FLAGS.items()
    )
    with_reader.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_reader.__annotations__ = {p.name: p.annotation for p in parameters}
    return with_reader
