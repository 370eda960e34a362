"""A fresh interpreter with a single thread, which forks children for a process that has several.

The one in `multiprocessing` runs the user's script again in each child, and cannot be used inside
a pool's workers. Each request here brings two sockets: the child's own, and a leash on which the
server is told to kill that child.
"""

from __future__ import annotations

import atexit
import contextlib
import importlib
import multiprocessing
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from multiprocessing.connection import Connection, wait

from envykit.errors import SolverError
from envykit.runner import forks

#: Once this process has imported one of these, so does the server, to spare each child the time.
_SLOW_IMPORTS = {
    "cpmpy",
    "highspy",
    "networkx",
    "numpy",
    "ortools.sat.python.cp_model",
    "scipy.optimize",
}
_PROGRAM = """\
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
sys.path[:] = sys.argv[2:]
from envykit.runner.fork_server import serve
serve(int(sys.argv[1]))
"""

Run = Callable[[Connection], None]


class _Server:
    """This process's end of its server, which is started when it is first needed."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._imported: set[str] = set()

    def start_child(self, run: Run, pipe: Connection) -> Callable[[], None]:
        """A child calls `run` on its copy of `pipe`. Returns what stops it."""
        with self._lock:
            for _ in range(2):  # the server may have been killed since the last request
                try:
                    return partial(_pull, self._request(run, pipe))
                except (EOFError, OSError) as error:
                    self.close()
                    cause = repr(error)
        raise SolverError(f"cannot start a process with {sys.executable}: {cause}")

    def warm_up(self) -> None:
        with self._lock:
            is_ready = self._running is not None and not self._missing_modules()
        if not is_ready:
            ours, theirs = multiprocessing.Pipe()
            with ours, theirs:
                self.start_child(Connection.close, theirs)()

    def close(self) -> None:
        """The server kills its children and ends when its socket closes, however that happens."""
        if self._running is not None:
            (process, control), self._running = self._running, None
            control.close()
            process.wait()

    def forget(self) -> None:
        """A fork of this process must neither use its parent's server nor keep it alive."""
        if self._running is not None:
            process, control = self._running
            control.close()
            process.poll()  # finds that it is no child of ours, so it is not waited for
        self._lock, self._running = threading.Lock(), None

    def _request(self, run: Run, pipe: Connection) -> Connection:
        if self._running is None:
            self._running, self._imported = _launch(), set()
        leash, theirs = multiprocessing.Pipe()
        try:
            with theirs:
                socket.send_fds(self._running[1], [b"+"], [pipe.fileno(), theirs.fileno()])
                modules = self._missing_modules()
            leash.send((run, modules))
            leash.recv()
        except BaseException:
            leash.close()
            raise
        self._imported.update(modules)
        return leash

    def _missing_modules(self) -> list[str]:
        loaded = (name for name in sys.modules.copy() if name not in self._imported)
        return [name for name in loaded if name in _SLOW_IMPORTS or name.startswith("envykit.")]


def _launch() -> tuple[subprocess.Popen[bytes], socket.socket]:
    control, theirs = socket.socketpair()
    control.setblocking(True)  # whatever the program's default timeout for sockets
    with theirs:
        command = [sys.executable, "-c", _PROGRAM, str(theirs.fileno()), *map(str, sys.path)]
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, pass_fds=[theirs.fileno()])
    return process, control


def _pull(leash: Connection) -> None:
    """Returns once the child is dead."""
    with leash, contextlib.suppress(EOFError, OSError):
        leash.send(None)
        leash.recv()


def serve(descriptor: int) -> None:
    """The server's whole life."""
    control = socket.socket(fileno=descriptor)
    control.setblocking(True)
    children: dict[Connection, int] = {}

    def in_child(run: Run, pipe: Connection, leash: Connection) -> None:
        control.close()
        for inherited in (leash, *children):
            inherited.close()
        run(pipe)

    while True:
        ready = wait([control, *children])
        for leash in [leash for leash in children if leash in ready]:
            forks.end(children.pop(leash))
            leash.close()
        if control not in ready:
            continue
        if not (descriptors := socket.recv_fds(control, 1, 2)[1]):
            break
        pipe: Connection = Connection(descriptors[0])
        leash = Connection(descriptors[1])
        with pipe, contextlib.suppress(EOFError, OSError):  # the caller was interrupted
            run, modules = leash.recv()
            for module in modules:
                with contextlib.suppress(ImportError):
                    importlib.import_module(module)
            children[leash] = forks.fork(partial(in_child, run, pipe, leash))
            leash.send(None)
        if leash not in children:
            leash.close()
    for child in children.values():
        forks.end(child)
    os._exit(0)


SERVER = _Server()
atexit.register(SERVER.close)
os.register_at_fork(after_in_child=SERVER.forget)
