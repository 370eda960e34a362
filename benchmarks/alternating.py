"""Wall times that can be compared on a machine whose speed drifts. Needs a POSIX system.

On a shared host the same run can take twice as long a minute later. So the runs alternate: each has
the whole machine for a fraction of a second, while the others' processes are stopped.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import NamedTuple

from envykit.runner import forks


class Timed(NamedTuple):
    #: None if the run was given up.
    result: object
    seconds: float


def alternate(
    runs: Sequence[Callable[[], object]],
    slices: Sequence[float],
    give_up: Callable[[list[Timed]], bool],
) -> list[Timed]:
    """Each run gets its slice of seconds in turn, until all have ended or it is time to give up."""
    started = [_start_stopped(run) for run in runs]
    timed = [Timed(None, 0.0)] * len(runs)
    try:
        while any(x.result is None for x in timed) and not give_up(timed):
            for i, (group, pipe) in enumerate(started):
                if timed[i].result is None:
                    before = time.monotonic()
                    os.killpg(group, signal.SIGCONT)
                    result = pipe.recv() if pipe.poll(slices[i]) else None
                    os.killpg(group, signal.SIGSTOP)
                    timed[i] = Timed(result, timed[i].seconds + time.monotonic() - before)
    finally:
        for group, _ in started:
            with suppress(ProcessLookupError):
                os.killpg(group, signal.SIGKILL)
            os.waitpid(group, 0)
    return timed


def _start_stopped(run: Callable[[], object]) -> tuple[int, Connection]:
    """The run's process group, and the pipe for its result."""
    ours, theirs = multiprocessing.Pipe(duplex=False)

    def stop_then_run() -> None:
        os.setpgid(0, 0)
        os.kill(os.getpid(), signal.SIGSTOP)
        theirs.send(run())

    child = forks.fork(stop_then_run)
    theirs.close()
    os.waitpid(child, os.WUNTRACED)
    return child, ours
