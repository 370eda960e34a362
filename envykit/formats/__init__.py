"""Reading and writing instances and results."""

from __future__ import annotations

import os
from typing import Any

from envykit.errors import about
from envykit.formats.json_format import dumps, parse_object, to_json
from envykit.formats.loading import load_with
from envykit.formats.options import FilePath, Options
from envykit.formats.output import write_whole
from envykit.formats.text import read_text
from envykit.problems import Problem

__all__ = ["dumps", "load", "load_result", "save", "to_json"]


def load(path: FilePath, **options: Any) -> Problem:
    """Read an instance in any of the formats; `-` is standard input.

    The options are the command line's flags for reading: `format`, `cells`, `labels`, `decimal`,
    `delimiter`, `skip_rows`, `encoding`, `directed`, `network`, `network_skip_rows`, `friends` and
    `capacities`. Anything that had to be assumed is in the instance's `notes`.
    """
    return load_with(os.fspath(path), Options(**options))


def load_result(path: FilePath) -> dict[str, Any]:
    with about(os.fspath(path)):
        return parse_object(read_text(os.fspath(path)).content)


def save(problem: Any, path: FilePath) -> None:
    """Write an instance as envykit JSON."""
    write_whole(path, dumps(problem))
