"""Running a search in a child process, because C++ solvers cannot be interrupted from Python."""

from __future__ import annotations

import math
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from functools import partial
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from envykit.errors import InputError, SolverError
from envykit.runner.children import Child, blocks_other_threads, send, with_messages

T = TypeVar("T")

_LONGEST_WAIT = 3600.0


def stream_until(
    deadline: float | None, produce: Callable[..., Iterable[T]], *arguments: object
) -> Generator[T, None, None]:
    """Yield from `produce(*arguments)` until `time.monotonic()` passes the deadline.

    With a deadline, or outside the main thread, the work is done in a child, which is killed
    however the iteration ends.
    """
    if deadline is None and not blocks_other_threads():
        yield from produce(*arguments)
        return
    with closing(streams_until(deadline, partial(_without_news, produce), [arguments])) as values:
        for _, value in values:
            yield value


def streams_until(
    deadline: float | None,
    produce: Callable[..., Iterable[T]],
    argument_lists: Iterable[Sequence[object]],
    news: Callable[[], object] = lambda: None,
) -> Generator[tuple[int, T], None, None]:
    """One child for each list runs `produce(ask, *arguments)`. Yields its number with each value.

    In a child, `ask()` returns what `news()` gives here, once the caller has dealt with the
    child's earlier values. It ends at the deadline or when all children have, and kills the rest.
    """
    deadline = math.inf if deadline is None else deadline
    with ExitStack() as stack:
        numbers = {
            stack.enter_context(Child(partial(_serve, produce, arguments))): number
            for number, arguments in enumerate(argument_lists)
        }
        while numbers and (left := deadline - time.monotonic()) > 0:
            for child in with_messages(numbers, min(left, _LONGEST_WAIT)):
                kind, payload = child.receive()
                if kind == "value":
                    yield numbers[child], payload
                elif kind == "ask":
                    child.send(news())
                elif kind == "error":
                    raise payload
                else:
                    del numbers[child]


def _without_news(
    produce: Callable[..., Iterable[T]], ask: object, *arguments: object
) -> Iterable[T]:
    return produce(*arguments)


def _serve(
    produce: Callable[..., Iterable[object]], arguments: Sequence[object], pipe: Connection
) -> None:
    def ask() -> Any:
        send(pipe, ("ask", None))
        return pipe.recv()

    try:
        for value in produce(ask, *arguments):
            send(pipe, ("value", value))
        send(pipe, ("done", None))
    except (InputError, SolverError) as error:
        send(pipe, ("error", error))
    except Exception as error:
        failure = SolverError(f"the solver failed: {error!r}")
        failure.add_note(traceback.format_exc())
        send(pipe, ("error", failure))
