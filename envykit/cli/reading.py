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

from envykit.formats.detection import Wanted
from envykit.formats.limits import FACTOR_VARIABLE
from envykit.formats.loading import read_file
from envykit.formats.options import CHOICES, Options
from envykit.formats.python_files import named_object
from envykit.problems import QUESTIONS, Problem, as_problem


def _raise_limits(factor: int | None) -> None:
    """Through the environment, so that worker processes have the same limits."""
    if factor is not None:
        os.environ[FACTOR_VARIABLE] = str(factor)


LimitFactor = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        min=1,
        callback=_raise_limits,
        help="Multiplies the limits on size and nesting.",
    ),
]


def _flag(kind: object, metavar: str | None, meaning: str, *names: str) -> Any:
    option = typer.Option(*names, metavar=metavar, help=meaning)
    return Annotated[kind, option]


def _text(metavar: str, meaning: str) -> Any:
    return _flag(str | None, metavar, meaning)


def _choice(key: str, meaning: str) -> Any:
    *others, last = CHOICES[key]
    return _text("WORD", f"{meaning}: {', '.join(others)} or {last}.")


_FLAGS = {
    "cells": _choice("cells", "What a table's numbers are"),
    "copies": _text("SIZES", "Identical houses of each item: 2, a=2,b=3 or a file."),
    "extra_items": _text("A,B", "Items that the file does not name, as nobody chose them."),
    "ignore_columns": _text("A,B", "Columns that are not items, by heading or number."),
    "goods": _flag(bool | None, None, "An agent may get several items of a table.", "--goods"),
    "network": _text("GRAPH", "Makes a network instance: agents envy only their neighbours."),
    "capacities": _text("SIZES", "Makes a sharing instance of a table: 2, 2,3, a=2,b=3 or a file."),
    "friends": _text("GRAPH", "The externalities of a sharing instance."),
    "directed": _flag(bool | None, None, "Overrides the graph's file.", "--directed/--undirected"),
    "format": _choice("format", "Where the content does not tell"),
    "labels": _choice("labels", "What a table has names for"),
    "sheet": _text("NAME", "The sheet of a workbook."),
    "delimiter": _choice("delimiter", "What separates cells"),
    "decimal": _choice("decimal", "The decimal mark"),
    "skip_rows": _flag(int | None, "N", "Rows above the header or first edge."),
    "network_format": _text("WORD", "As --format, for GRAPH."),
    "network_skip_rows": _flag(int | None, "N", "As --skip-rows, for GRAPH."),
    "hashes": _choice("hashes", "What a # in an edge list belongs to"),
    "encoding": _text("NAME", "The code page of files that are not Unicode, such as cp1251."),
    "problem": _text("FILE.py", "Runs this file, which defines the class of your own problem."),
    "limit_factor": LimitFactor,
}
#: What to read for a question that only this model has.
_WANTED: dict[str, Wanted] = {"graph": "graph", "formula": "formula", "goods": "goods"}


@dataclass(frozen=True)
class Reader:
    """Reads files by the flags, and says on standard error what it understood them to be."""

    options: Options

    def source(self, file: str) -> Problem:
        return _announced(file, self._load(file, "graph")[0])

    def sources(self, file: str) -> list[Problem]:
        """Every graph of a graph6 or sparse6 file, or the one source of any other."""
        return [_announced(file, source) for source in self._load(file, "graph", several=True)]

    def problem(self, file: str, question: object = None, k: int | None = None) -> Problem:
        """The question tells whether rows of cells are a graph or preferences."""
        return _announced(file, self.quietly(file, question, k))

    def quietly(self, file: str, question: object, k: int | None) -> Problem:
        """Leaves the problem's notes to the caller, who prints them with its result."""
        models = {q.model for q in QUESTIONS if q.name == str(question).lower()}
        if "graph" in models or (not models and k is not None):
            models = {"graph"}
        only = _WANTED.get(min(models)) if len(models) == 1 else None
        return self._load(file, only or ("preferences" if models else None))[0]

    def _load(self, file: str, wanted: Wanted | None, *, several: bool = False) -> list[Problem]:
        if re.search(r"\.py:\w+$", file) and not os.path.exists(file):
            return [as_problem(named_object(file))]
        problems, understood = read_file(file, self.options, wanted, several=several)
        for line in understood:
            print(f"envykit: {line}", file=sys.stderr)
        return problems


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
