"""Where a reduction's trials are saved, and what they depend on."""

from __future__ import annotations

import hashlib
import inspect
import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from envykit.formats import dumps
from envykit.problems import Problem
from envykit.reductions.base import Reduction
from envykit.runner import Journal, journal_in


def file_stem(name: str) -> str:
    return "".join(c if c.isalnum() or c in "-_" else "_" for c in name)


def trial_journal(
    reduction: Reduction, folder: str | os.PathLike[str] | None, resume: bool, **settings: Any
) -> AbstractContextManager[Journal | None]:
    settings |= {
        "reduction": reduction.name,
        "seed": reduction.seed,
        "as_printed": sorted(reduction.as_printed),
        "options": reduction.options,
        "code": None if folder is None else _code_checksum(reduction),
    }
    return journal_in(folder, f"{file_stem(reduction.name)}.jsonl", settings, _case_name, resume)


def _case_name(case: Problem | int) -> str:
    if isinstance(case, int):
        return f"trial {case}"
    return f"source {hashlib.sha256(dumps(case).encode(errors='replace')).hexdigest()[:32]}"


def _code_checksum(reduction: Reduction) -> str:
    """Of the files that define its methods: trials of an edited reduction say nothing of it."""
    methods = inspect.getmembers(type(reduction), inspect.isfunction)
    files = {Path(method.__code__.co_filename) for _, method in methods}
    contents = sorted(file.read_bytes() for file in files if file.is_file())
    return hashlib.sha256(b"".join(contents)).hexdigest()[:16]
