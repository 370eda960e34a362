"""The temporary file to which a CaDiCaL solver writes the clauses that it derives."""

from __future__ import annotations

import ctypes
import os
import tempfile
from collections.abc import Iterator

import pysolvers

#: C's `_IOFBF`.
_FULLY_BUFFERED = 0


class TraceFile:
    """It stands in for PySAT's `prfile`, which PySAT closes once the solver is freed."""

    def __init__(self, solver: object) -> None:
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        self._stream = pysolvers.cadical195_tracepr(solver, self)
        _buffer_fully(self._stream)

    def fileno(self) -> int:
        return self._file.fileno()

    def lines(self) -> Iterator[bytes]:
        """Those since the last call."""
        pysolvers.flushpr(self._stream)
        # CaDiCaL writes at this file's position, so it begins again at the start.
        self._file.seek(0)
        with open(self.fileno(), "rb", closefd=False) as reader:
            yield from reader
        self._file.seek(0)
        self._file.truncate()

    def close(self) -> None:
        # At exit, C would write what is left to whichever file then has this number.
        if not self._file.closed:
            pysolvers.flushpr(self._stream)
            self._file.close()


def _buffer_fully(stream: object) -> None:
    """PySAT has each line written at once, which takes a tenth of the time on a large formula."""
    if os.name == "posix":
        signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        address = signature(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None)
        size = ctypes.c_size_t(2**16)
        ctypes.CDLL(None).setvbuf(ctypes.c_void_p(address), None, _FULLY_BUFFERED, size)
