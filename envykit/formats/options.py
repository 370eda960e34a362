"""What a file does not say about itself."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from envykit.errors import InputError
from envykit.formats.python_files import named_object, objects_in
from envykit.problems.validation import as_integer, shown

FilePath = str | os.PathLike[str]
Capacities = FilePath | int | Sequence[int] | Mapping[Any, int]

CHOICES = {
    "format": ("json", "preflib", "dimacs", "table", "edges", "graphml", "graph6"),
    "cells": ("utilities", "ranks", "ranks-from-0"),
    "labels": ("both", "items", "agents", "none"),
    "decimal": ("point", "comma"),
    "delimiter": ("comma", "semicolon", "tab", "space"),
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keywords of `load`. None leaves it to the file."""

    format: str | None = None
    cells: str | None = None
    labels: str | None = None
    decimal: str | None = None
    delimiter: str | None = None
    skip_rows: int | None = None
    encoding: str | None = None
    directed: bool | None = None
    network: Any = None
    network_skip_rows: int | None = None
    friends: Any = None
    capacities: Capacities | None = None
    #: The user's own class that a JSON file names, or the Python file that defines it.
    problem: type | FilePath | None = None

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            if (value := getattr(self, key)) is not None:
                if str(value).lower() not in choices:
                    cause = f"expected one of {', '.join(choices)}, found {shown(value)}"
                    raise InputError(cause, f"--{key}")
                object.__setattr__(self, key, value.lower())
        for rows in (self.skip_rows, self.network_skip_rows):
            as_integer(rows or 0, "--skip-rows", least=0)
        if self.friends is not None and self.capacities is None:
            raise InputError("a sharing instance needs --capacities too", "--friends")
        if self.network is not None and self.capacities is not None:
            raise InputError("with --capacities, give the graph as --friends", "--network")
        if self.capacities is not None and self.cells not in (None, "utilities"):
            raise InputError("a sharing instance needs values, not ranks", "--cells")

    @property
    def classes(self) -> Iterable[object]:
        if self.problem is None or isinstance(self.problem, type):
            return [self.problem]
        file = os.fspath(self.problem)
        return [named_object(file)] if ".py:" in file else objects_in(file).values()

    @property
    def wants_table(self) -> bool:
        given = (self.cells, self.labels, self.network, self.capacities)
        return any(value is not None for value in given)
