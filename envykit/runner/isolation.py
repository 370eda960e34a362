"""Running a search in a child process, because C++ solvers cannot be interrupted from Python."""

from __future__ import annotations

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable, Generator, Iterable
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from envykit.errors import InputError, SolverError

T = TypeVar("T")

_PR_SET_PDEATHSIG = 1
_LONGEST_POLL = 3600.0


class ProcessDied(SolverError):
    """Killed from outside, or for want of memory, so another attempt may succeed."""


def stream_until(
    deadline: float | None, produce: Callable[..., Iterable[T]], *arguments: Any
) -> Generator[T, None, None]:
    """Yield from `produce(*arguments)` until `time.monotonic()` passes the deadline.

    With a deadline, the work is done in a child, which is killed however the iteration ends.
    """
    if deadline is None:
        yield from produce(*arguments)
        return
    receiver, sender = multiprocessing.Pipe(duplex=False)
    stop = _start(sender, produce, arguments)
    try:
        sender.close()
        while (left := deadline - time.monotonic()) > 0:
            if not receiver.poll(min(left, _LONGEST_POLL)):
                continue
            try:
                kind, payload = receiver.recv()
            except (EOFError, OSError):
                raise ProcessDied("the solver's process died; it may be out of memory") from None
            if kind == "done":
                return
            if kind == "error":
                raise payload
            yield payload
    finally:
        stop()
        receiver.close()


def die_with_parent(parent: int) -> None:
    """On Linux, have the kernel kill this process even if its parent is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


def _start(sender: Any, produce: Any, arguments: tuple[Any, ...]) -> Callable[[], None]:
    parent = os.getpid()
    if not hasattr(os, "fork"):
        process = multiprocessing.Process(target=_serve, args=(parent, sender, produce, arguments))
        process.start()
        return process.kill
    # A bare fork, since multiprocessing refuses to start children inside a pool's workers.
    child = os.fork()
    if child == 0:
        try:
            _serve(parent, sender, produce, arguments)
        finally:
            os._exit(0)

    def stop() -> None:
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)

    return stop


def _serve(parent: int, sender: Connection, produce: Any, arguments: tuple[Any, ...]) -> None:
    die_with_parent(parent)
    try:
        for value in produce(*arguments):
            sender.send(("value", value))
        sender.send(("done", None))
    except (InputError, SolverError) as error:
        sender.send(("error", error))
    except Exception as error:
        failure = SolverError(f"the solver failed: {error!r}")
        failure.add_note(traceback.format_exc())
        sender.send(("error", failure))
