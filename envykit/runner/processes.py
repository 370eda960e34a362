"""Local workers that are replaced when they die.

The standard pools cannot do this: one hangs on a lost task, and the other fails all of them.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Generator, Mapping
from contextlib import ExitStack
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from envykit.runner.children import Child, ProcessDied, send, with_messages
from envykit.runner.task import ATTEMPTS, Numbered, fatal_task


def in_processes(
    task: Callable[[Any], Any], todo: list[Numbered], jobs: int
) -> Generator[Numbered]:
    # A worker gets the task and all inputs together, so that they refer to the same classes.
    serve = partial(_serve, task, dict(todo))
    waiting, deaths = deque(number for number, _ in todo), Counter[int]()
    idle: list[Child] = []
    busy: dict[Child, int] = {}
    with ExitStack() as stack:
        while waiting or busy:
            while waiting and len(busy) < jobs:
                worker = idle.pop() if idle else stack.enter_context(Child(serve))
                busy[worker] = waiting.popleft()
                worker.send(busy[worker])
            for worker in with_messages(busy):
                number = busy.pop(worker)
                try:
                    result = worker.receive()
                    idle.append(worker)
                except ProcessDied:
                    worker.stop()
                    deaths[number] += 1
                    if deaths[number] < ATTEMPTS:
                        waiting.appendleft(number)
                        continue
                    result = fatal_task()
                yield number, result


def _serve(task: Callable[[Any], Any], inputs: Mapping[int, Any], pipe: Connection) -> None:
    while True:
        send(pipe, task(inputs[pipe.recv()]))
