"""On a Dask worker, each task runs in a child that is kept for the next one.

The SAT solver holds the GIL, so a worker that ran it itself would miss its heartbeats.
"""

from __future__ import annotations

import pickle
from multiprocessing.connection import Connection

from envykit.errors import SolverError
from envykit.runner.children import Child, ProcessDied, can_start_children, pickled, send
from envykit.runner.task import ATTEMPTS, Failure, fatal_task

_IDLE: list[Child] = []


def delegate(task: bytes, value: bytes) -> bytes:
    """The result of a task on a value, all three pickled."""
    if not can_start_children():
        return _result(task, value)
    for _ in range(ATTEMPTS):
        try:
            deputy = _IDLE.pop()
        except IndexError:
            deputy = Child(_serve)
        deputy.send((task, value))
        try:
            result: bytes = deputy.receive()
        except ProcessDied:
            deputy.stop()
            continue
        _IDLE.append(deputy)
        return result
    return pickled(fatal_task())


def _serve(pipe: Connection) -> None:
    while True:
        send(pipe, _result(*pipe.recv()))


def _result(task: bytes, value: bytes) -> bytes:
    try:
        return pickled(pickle.loads(task)(pickle.loads(value)))
    except Exception as error:
        return pickled(Failure(SolverError(f"a worker could not load its task: {error!r}")))
