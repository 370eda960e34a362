"""Local workers that are replaced when they die.

The standard pools cannot do this: one hangs on a lost task, and the other fails all of them.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
from collections import Counter, deque
from collections.abc import Callable, Generator
from multiprocessing.connection import Connection, wait
from typing import Any

from envykit.runner.isolation import ProcessDied, die_with_parent
from envykit.runner.task import ATTEMPTS, Failure, Numbered


def in_processes(
    task: Callable[[Any], Any], todo: list[Numbered], jobs: int
) -> Generator[Numbered]:
    # Forked workers inherit `task`, so it may be a closure or come from a user's own file.
    context: Any = multiprocessing.get_context("spawn" if sys.platform == "win32" else "fork")
    waiting, deaths = deque(todo), Counter[int]()
    workers: dict[Any, Any] = {}
    busy: dict[Any, Numbered] = {}

    def idle_worker() -> Any:
        if (pipe := next((pipe for pipe in workers if pipe not in busy), None)) is None:
            pipe, theirs = context.Pipe()
            worker = context.Process(target=_serve, args=(task, theirs, os.getpid()))
            worker.start()
            workers[pipe] = worker
            theirs.close()
        return pipe

    def dismiss(pipe: Any) -> None:
        worker = workers.pop(pipe)
        worker.kill()
        worker.join()
        pipe.close()

    try:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                pipe = idle_worker()
                busy[pipe] = waiting.popleft()
                with contextlib.suppress(OSError):  # a dead worker shows when its pipe is read
                    pipe.send(busy[pipe][1])
            answered: list[Any] = wait(list(busy))
            for pipe in answered:
                number, value = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    dismiss(pipe)
                    deaths[number] += 1
                    if deaths[number] < ATTEMPTS:
                        waiting.appendleft((number, value))
                        continue
                    cause = f"{ATTEMPTS} workers died on one task; it may need too much memory"
                    result = Failure(ProcessDied(cause))
                yield number, result
    finally:
        for pipe in list(workers):
            dismiss(pipe)


def _serve(task: Callable[[Any], Any], pipe: Connection, parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    die_with_parent(parent)
    with contextlib.suppress(EOFError, ConnectionError):
        while True:
            pipe.send(task(pipe.recv()))
