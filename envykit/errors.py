"""The exceptions that envykit raises on purpose."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input or usage. Reads as "file: place: cause"; the command line exits 2."""

    def __init__(self, cause: str, place: str | None = None, file: str | None = None) -> None:
        super().__init__(cause, place, file)
        self.cause, self.place, self.file = cause, place, file

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.place, self.cause) if part)


class SolverError(RuntimeError):
    """A method crashed or its output failed the checker, so there is no answer to give."""


@contextmanager
def about(file: str) -> Iterator[None]:
    """Bad input met in the block is in this file, unless the error names another."""
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, error.place, error.file or file) from None
