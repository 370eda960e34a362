"""Mapping a function over inputs in several processes, with results in input order."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from envykit.errors import InputError, SolverError
from envykit.isolation import die_with_parent

T = TypeVar("T")

_AHEAD_PER_JOB = 16
_work: Callable[[Any], Any]


def ordered_map(work: Callable[[Any], T], inputs: Iterable[Any], jobs: int) -> Generator[T]:
    """Closing the generator kills the workers at once."""
    if jobs < 1:
        raise InputError(f"must be at least 1, found {jobs}", "jobs")
    if jobs == 1:
        yield from map(work, inputs)
        return
    # Forked workers inherit `work`, so it may be a closure or come from a user's own file.
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(jobs, context, _prepare, (work, os.getpid()))
    pending: deque[Future[T]] = deque()
    try:
        for value in inputs:
            pending.append(pool.submit(_call, value))
            if len(pending) > _AHEAD_PER_JOB * jobs:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    except BrokenProcessPool:
        raise SolverError("a worker process died; it may be out of memory") from None
    finally:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        pool.shutdown()


def _prepare(work: Callable[[Any], Any], parent: int) -> None:
    global _work
    _work = work
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent(parent)


def _call(value: Any) -> Any:
    return _work(value)
