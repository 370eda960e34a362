"""Objects in the user's own Python files, which she names as file.py:object."""

from __future__ import annotations

import runpy
import sys
import traceback
from collections.abc import Mapping
from contextlib import redirect_stdout
from functools import lru_cache
from pathlib import Path

from envykit.errors import InputError
from envykit.problems.validation import suggestion


def named_object(name: str) -> object:
    file, _, attribute = name.rpartition(":")
    contents = objects_in(file)
    if attribute not in contents:
        raise InputError(f"it defines no {attribute!r}{suggestion(attribute, contents)}", file=file)
    return contents[attribute]


def objects_in(file: str) -> Mapping[str, object]:
    try:
        return _run(file, Path(file).resolve(), Path(file).read_bytes())
    except OSError as error:
        cause = "there is no such file" if not Path(file).is_file() else str(error.strerror)
        raise InputError(cause, file=file) from None


@lru_cache(maxsize=16)
def _run(file: str, path: Path, content: bytes) -> Mapping[str, object]:
    """Once for each content, so that its classes stay the same classes."""
    # As when Python runs a script, the files beside it can be imported.
    sys.path.append(str(path.parent))
    try:
        # By its full path, which is how a worker in another folder knows its code.
        with redirect_stdout(sys.stderr):  # standard output may have to hold JSON alone
            return runpy.run_path(str(path))
    except (Exception, SystemExit) as error:
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)
        ]
        place = f"line {lines[-1]}" if lines else None
        raise InputError(f"{type(error).__name__}: {error}", place, file) from None
