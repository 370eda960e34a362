"""Reading and writing instances and results."""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import Any, TypeVar

from envykit.errors import InputError
from envykit.formats.dimacs import read_dimacs
from envykit.formats.json_format import dumps, parse_object, read_json, to_json
from envykit.formats.output import write_whole
from envykit.formats.preflib import read_preflib
from envykit.formats.text import read_text
from envykit.models import Problem

__all__ = ["dumps", "load", "load_result", "save", "to_json"]

T = TypeVar("T")

_BY_FIRST_CHARACTER: dict[str, Callable[[str], Problem]] = {
    "{": read_json,
    "[": read_json,
    "#": read_preflib,
    "c": read_dimacs,
    "p": read_dimacs,
}


def load(path: str | os.PathLike[str]) -> Problem:
    """Read envykit JSON, PrefLib, a DIMACS graph or DIMACS CNF; the content tells which."""
    return _read(path, _parse_problem)


def load_result(path: str | os.PathLike[str]) -> dict[str, Any]:
    return _read(path, parse_object)


def save(problem: Any, path: str | os.PathLike[str]) -> None:
    """Write an instance as envykit JSON."""
    write_whole(path, dumps(problem))


def _read(path: str | os.PathLike[str], parse: Callable[[str], T]) -> T:
    try:
        return parse(read_text(os.fspath(path)))
    except InputError as error:
        raise error.in_file(os.fspath(path)) from None


def _parse_problem(text: str) -> Problem:
    first = text.lstrip()[:1].lower()
    if not first:
        raise InputError("the file is empty")
    if first not in _BY_FIRST_CHARACTER:
        raise InputError("this is not envykit JSON, PrefLib or DIMACS", "line 1")
    return _BY_FIRST_CHARACTER[first](text)
