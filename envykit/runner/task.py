"""One task, wherever it runs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from envykit.runner.children import ProcessDied

#: A task that outlives none of this many processes is what kills them.
ATTEMPTS = 3

#: A task's position among all of them, with its input or its result.
Numbered = tuple[int, Any]


class Failure(NamedTuple):
    error: Exception


def fatal_task() -> Failure:
    return Failure(ProcessDied(f"{ATTEMPTS} workers died on one task; it may need too much memory"))


def attempt(work: Callable[[Any], Any], value: Any, left: int = ATTEMPTS) -> Any:
    try:
        return work(value)
    except ProcessDied as error:
        return attempt(work, value, left - 1) if left > 1 else Failure(error)
    except Exception as error:
        return Failure(error)
