"""Long work under a time limit, with its progress reported."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from typing import TypeVar, cast

from envykit.certificates.verdicts import Progressing
from envykit.runner.isolation import stream_until
from envykit.solving.answering import deadline_after

T = TypeVar("T")
Report = Callable[[str], object]


def run_limited(
    work: Callable[[], Progressing[T]], time_limit: float | None, progress: Report | None = None
) -> T:
    """The outcome of `work()`, which runs in a child if there is a limit. Raises TimeoutError."""
    deadline, doing = deadline_after(time_limit), "starting"
    with ExitStack() as stack:
        # A killed child cannot remove its temporary files, so they go where its parent can.
        scratch = None if deadline is None else stack.enter_context(tempfile.TemporaryDirectory())
        messages = stack.enter_context(closing(stream_until(deadline, _messages, work, scratch)))
        for is_outcome, content in messages:
            if is_outcome:
                return cast(T, content)
            doing = str(content)
            if progress is not None:
                progress(doing)
    raise TimeoutError(f"the time limit passed (last: {doing})")


def _messages(
    work: Callable[[], Progressing[object]], scratch: str | None
) -> Iterator[tuple[bool, object]]:
    if scratch is not None:
        tempfile.tempdir = scratch
    steps = work()
    try:
        while True:
            yield False, next(steps)
    except StopIteration as end:
        yield True, end.value
