"""What a file does not say about itself."""

from __future__ import annotations

import csv
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from envykit.errors import InputError
from envykit.formats.python_files import named_object, objects_in
from envykit.formats.rows import tidy
from envykit.problems.validation import as_integer, shown

if TYPE_CHECKING:
    import networkx

FilePath = str | os.PathLike[str]
Capacities = FilePath | int | Sequence[int] | Mapping[Any, int]

#: What rows of cells may mean.
PREFERENCE_LAYOUTS = ("table", "choices", "wishes")
GRAPH_LAYOUTS = ("edges", "adjacency", "matrix")
GRAPH_FORMATS = ("dimacs", "graphml", "graph6", "gml", "gexf", "pajek", "matrix-market")
CHOICES = {
    "format": ("json", "preflib", *PREFERENCE_LAYOUTS, *GRAPH_LAYOUTS, *GRAPH_FORMATS),
    "network_format": ("json", *GRAPH_LAYOUTS, *GRAPH_FORMATS),
    "hashes": ("names", "comments"),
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
    network: FilePath | networkx.Graph | None = None
    network_format: str | None = None
    network_skip_rows: int | None = None
    friends: FilePath | networkx.Graph | None = None
    capacities: Capacities | None = None
    copies: Capacities | None = None
    ignore_columns: str | Sequence[str | int] | None = None
    extra_items: str | Sequence[str] | None = None
    goods: bool | None = None
    sheet: str | None = None
    hashes: str | None = None
    #: The user's own class that a JSON file names, or the Python file that defines it.
    problem: type | FilePath | None = None

    def __post_init__(self) -> None:
        for key, choices in CHOICES.items():
            if (value := getattr(self, key)) is not None:
                if str(value).lower() not in choices:
                    cause = f"expected one of {', '.join(choices)}, found {shown(value)}"
                    raise InputError(cause, f"--{key.replace('_', '-')}")
                object.__setattr__(self, key, value.lower())
        for rows in (self.skip_rows, self.network_skip_rows):
            as_integer(rows or 0, "--skip-rows", least=0)
        if self.friends is not None and self.capacities is None:
            raise InputError("a sharing instance needs --capacities too", "--friends")
        if self.network is not None and self.capacities is not None:
            raise InputError("with --capacities, give the graph as --friends", "--network")
        if self.capacities is not None and self.cells not in (None, "utilities"):
            raise InputError("a sharing instance needs values, not ranks", "--cells")
        if self.capacities is not None and self.copies is not None:
            raise InputError("with --capacities, each resource has its size already", "--copies")
        if self.goods and (self.network is not None or self.capacities is not None):
            raise InputError("goods have no --network and no --capacities", "--goods")

    @property
    def classes(self) -> Iterable[object]:
        if self.problem is None or isinstance(self.problem, type):
            return [self.problem]
        file = os.fspath(self.problem)
        return [named_object(file)] if ".py:" in file else objects_in(file).values()

    @property
    def wants_table(self) -> bool:
        given = (self.cells, self.labels, self.network, self.capacities, self.copies)
        return bool(self.goods or self.ignore_columns or self.extra_items) or any(
            value is not None for value in given
        )


def listed(given: str | Sequence[str | int] | None) -> list[str]:
    """The names in a flag's `a,b,"c, d"`, or in a list."""
    names = next(csv.reader([given.replace("\n", " ")]), []) if isinstance(given, str) else given
    return [name for written in names or () if (name := tidy(str(written)))]
