"""Ending a step of the search that runs away, as a sampler that is exponential in its size may.

Work cannot be counted inside the user's own code, so this one limit is on time. It is some hundred
times what a step should take, and so leaves ordinary runs the same on every machine.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

#: A timer takes no more; a longer limit is as good as none.
_LONGEST = 10**7


class RanAway(BaseException):
    """Not an `Exception`, so that it is not taken for a crash of hers."""


@contextmanager
def backstop(seconds: float | None) -> Iterator[None]:
    """Counts this process's own CPU time. Does nothing where signals cannot be had."""
    is_main = threading.current_thread() is threading.main_thread()
    if seconds is None or seconds > _LONGEST or not is_main or not hasattr(signal, "setitimer"):
        yield
        return

    def stop(*arguments: object) -> None:
        raise RanAway

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before or signal.SIG_DFL)
