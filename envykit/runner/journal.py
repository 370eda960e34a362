"""A run's results on disk, one JSON line each, so that a killed run can be resumed."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, BinaryIO, Self

from envykit.errors import InputError
from envykit.formats.output import write_whole
from envykit.version import __version__

FORMAT = "envykit-journal/1"


class Journal:
    """`settings` are all that a result depends on, besides the task that `name_of` names.

    Without `resume`, an older journal is replaced when the first result arrives.
    """

    def __init__(
        self, path: Path, settings: Mapping[str, Any], name_of: Callable[[Any], str], resume: bool
    ) -> None:
        self.path, self.name_of = path, name_of
        self.settings = json.loads(json.dumps({"envykit": __version__, **settings}))
        self.results: dict[str, Any] = {}
        self._file: BinaryIO | None = None
        if resume and path.exists():
            self._read()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *details: object) -> None:
        if self._file is not None:
            self._file.close()
            if error is None:
                # Sorted, a finished journal does not depend on which worker was quicker.
                write_whole(self.path, self._text())

    def recall(self, tasks: Sequence[Any]) -> dict[int, Any]:
        """The saved results, by the positions of their tasks."""
        names = enumerate(map(self.name_of, tasks)) if self.results else ()
        return {number: self.results[name] for number, name in names if name in self.results}

    def record(self, task: Any, result: Any) -> Any:
        try:
            if self._file is None:
                self._file = self._opened()
            line = _line({"task": self.name_of(task), "result": result})
            self._file.write(line)
            self._file.flush()
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}", file=str(self.path)) from None
        self.results[self.name_of(task)] = result
        return result

    def require_same(self, saved: Mapping[str, Any], file: Path) -> None:
        for key, value in self.settings.items():
            if saved.get(key) != value and not (key == "envykit" and _is_earlier(saved.get(key))):
                then, now = json.dumps(saved.get(key)), json.dumps(value)
                cause = f"the saved run has {then}, not {now}; leave out --resume to start again"
                raise InputError(cause, key, str(file))

    def _text(self) -> bytes:
        records = ({"task": name, "result": self.results[name]} for name in sorted(self.results))
        return b"".join(map(_line, [{"format": FORMAT, **self.settings}, *records]))

    def _opened(self) -> BinaryIO:
        """Writing it anew drops a line that a kill cut short."""
        if self.path.is_file():
            with self.path.open("ab") as older:
                self._lock(older)
        write_whole(self.path, self._text())
        file = self.path.open("ab")
        self._lock(file)
        return file

    def _lock(self, file: BinaryIO) -> None:
        if sys.platform != "win32":
            try:
                os.lockf(file.fileno(), os.F_TLOCK, 0)
            except (BlockingIOError, PermissionError):
                raise InputError("another run is writing it", file=str(self.path)) from None

    def _read(self) -> None:
        number = 1
        try:
            header, *lines, _unfinished = self.path.read_bytes().split(b"\n")
            saved = json.loads(header)
            if saved["format"] != FORMAT:
                raise ValueError
            for number, line in enumerate(lines, 2):  # noqa: B007
                record = json.loads(line)
                self.results[record["task"]] = record["result"]
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", file=str(self.path)) from None
        except (ValueError, LookupError, TypeError, RecursionError):
            cause = "this journal is damaged; leave out --resume to start again"
            raise InputError(cause, f"line {number}", str(self.path)) from None
        self.require_same(saved, self.path)


def journal_in(
    folder: str | os.PathLike[str] | None,
    name: str,
    settings: Mapping[str, Any],
    name_of: Callable[[Any], str],
    resume: bool,
) -> AbstractContextManager[Journal | None]:
    """For runs whose folder is optional."""
    if folder is None and resume:
        raise InputError("give the output folder of the run to continue", "resume")
    return (
        nullcontext() if folder is None else Journal(Path(folder, name), settings, name_of, resume)
    )


def _line(record: Mapping[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _is_earlier(version: object) -> bool:
    """A later release resumes what an earlier one saved, but not the other way round."""
    then, now = str(version).split("."), __version__.split(".")
    return all(map(str.isdecimal, then)) and list(map(int, then)) < list(map(int, now))
