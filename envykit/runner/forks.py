"""Bare forks, since `multiprocessing` refuses to start children inside a pool's workers."""

from __future__ import annotations

import contextlib
import ctypes
import gc
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable

#: When envykit was loaded. A file written since may differ from what was imported from it.
STARTED = time.time()
_PR_SET_PDEATHSIG = 1


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def fork(run: Callable[[], object]) -> int:
    """The id of a new copy of this process, which calls `run` and ends."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(AttributeError, OSError, ValueError):
            stream.flush()  # or the child might print it again
    parent = lasting_parent()
    if child := _fork_without_losing_ctrl_c():
        return child
    try:
        gc.freeze()  # a collection would scan, and so copy, all that was inherited
        become_child(parent)
        run()
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _fork_without_losing_ctrl_c() -> int:
    """Python drops what is raised in a library's fork handlers, so Ctrl-C is held until after."""
    if not is_main_thread() or signal.getsignal(signal.SIGINT) is None:
        return os.fork()
    held: list[int] = []
    handler = signal.signal(signal.SIGINT, lambda number, frame: held.append(number))
    child = -1
    try:
        child = os.fork()
    finally:
        if child != 0:  # the child goes on to ignore it
            signal.signal(signal.SIGINT, handler)
    if held and child:
        try:
            signal.raise_signal(signal.SIGINT)
        except BaseException:
            end(child)
            raise
    return child


def end(child: int) -> None:
    with contextlib.suppress(ProcessLookupError, ChildProcessError):
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)


def lasting_parent() -> int | None:
    """Linux takes the thread that starts a child for its parent, and only the main one lasts."""
    return os.getpid() if is_main_thread() else None


def become_child(parent: int | None) -> None:
    """Leave Ctrl-C to the parent, and on Linux die with it even if it is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        # Ignoring it is not enough, since the solvers install handlers of their own.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    if sys.platform == "linux" and parent is not None:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
