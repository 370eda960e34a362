"""Which branches of a reduction's own code have run, by coverage.py."""

from __future__ import annotations

import ast
import inspect
import os
import re
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from pathlib import Path
from types import CodeType, FrameType
from typing import TYPE_CHECKING

from envykit.reductions.base import Reduction
from envykit.reductions.composition import Composition
from envykit.verify.effort import Meter

if TYPE_CHECKING:
    from coverage import Coverage

#: The methods that are part of the proof, as opposed to those that supply sources.
_STEPS = ("unmet_promise", "pad", "build", "forward", "backward", "guarantee")
#: coverage.py keeps one stack of collectors for all threads.
_ONE_AT_A_TIME = threading.RLock()

#: A jump between two lines: the file's position in `files_of`, the line before and the line after.
Arc = tuple[int, int, int]


def own_code(reduction: Reduction) -> list[CodeType]:
    """Of every method that the reduction's classes define, links of a chain included."""
    if isinstance(reduction, Composition):
        return [code for link in reduction.links for code in own_code(link)]
    classes = [kind for kind in type(reduction).__mro__ if kind not in Reduction.__mro__]
    members = (member for kind in classes for member in vars(kind).values())
    functions = (member for member in members if inspect.isfunction(member))
    return [f.__code__ for f in functions if f not in vars(Reduction).values()]


def files_of(reduction: Reduction) -> tuple[str, ...]:
    files = {code.co_filename for code in own_code(reduction)}
    return tuple(sorted(file for file in files if not file.startswith("<")))


def constants_in(reduction: Reduction) -> set[int]:
    """The whole numbers written in its code. A size that it tests for is likely among them."""
    found, waiting = set(), own_code(reduction)
    while waiting:
        constants = waiting.pop().co_consts
        found |= {x for x in constants if type(x) is int}
        waiting += (x for x in constants if isinstance(x, CodeType))
    return found


class Tracer:
    def __init__(self, files: tuple[str, ...]) -> None:
        self.paths = [os.path.realpath(file) for file in files]
        # A debugger or another coverage run must not be displaced.
        is_free = files and sys.gettrace() is None
        self._coverage = (
            _coverage(tuple(self.paths), os.getpid(), threading.get_ident()) if is_free else None
        )

    @contextmanager
    def watching(self) -> Iterator[None]:
        if self._coverage is None:
            yield
            return
        with _ONE_AT_A_TIME:
            self._coverage.start()
            try:
                yield
            finally:
                self._coverage.stop()

    def collect(self) -> list[Arc]:
        """The arcs taken since the last call."""
        if self._coverage is None:
            return []
        data = self._coverage.get_data()
        if not (measured := data.measured_files()):
            return []
        arcs = [(i, *arc) for i, path in enumerate(self.paths) for arc in data.arcs(path) or ()]
        data.purge_files(measured)
        return sorted(arcs)


@lru_cache(maxsize=4)
def _coverage(paths: tuple[str, ...], process: int, thread: int) -> Coverage:
    import coverage

    patterns = [re.sub(r"[\[\]*]", "?", path) for path in paths]
    watcher = coverage.Coverage(data_file=None, branch=True, include=patterns, config_file=False)
    # The other core reports each branch only once in a process.
    watcher.set_option("run:core", "ctrace")
    quiet = ["no-data-collected", "already-imported", "no-ctracer", "trace-changed"]
    watcher.set_option("run:disable_warnings", quiet)
    return watcher


def lines_never_run(reduction: Reduction, arcs: Iterable[Arc]) -> list[str] | None:
    """As file:line, in its steps and in the functions that they entered. None if not measured."""
    files, taken = files_of(reduction), list(arcs)
    if not taken:
        return None
    missing = []
    for position, file in enumerate(files):
        ran = {line for i, *ends in taken if i == position for line in ends if line > 0}
        with suppress(OSError, SyntaxError, ValueError):
            lines = _unreached(Path(file).read_bytes(), ran, _step_lines(reduction, file))
            missing += [f"{Path(file).name}:{line}" for line in lines]
    return missing


def _step_lines(reduction: Reduction, file: str) -> set[int]:
    """Where the steps that are in force begin. An overridden one need never run."""
    if isinstance(reduction, Composition):
        return {line for link in reduction.links for line in _step_lines(link, file)}
    codes = (getattr(getattr(reduction, step), "__code__", None) for step in _STEPS)
    return {code.co_firstlineno for code in codes if code and code.co_filename == file}


def _unreached(text: bytes, ran: set[int], steps: set[int]) -> list[int]:
    def has_run(node: ast.stmt) -> bool:
        return not ran.isdisjoint(range(node.lineno, (node.end_lineno or node.lineno) + 1))

    def is_code(node: ast.AST) -> bool:
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        return not (
            is_docstring
            or isinstance(node, ast.Global | ast.Nonlocal)
            or (isinstance(node, ast.AnnAssign) and node.value is None)
        )

    lines = set()
    for function in ast.walk(ast.parse(text)):
        if isinstance(function, ast.FunctionDef) and (
            function.lineno in steps or any(map(has_run, function.body))
        ):
            inside = (node for statement in function.body for node in ast.walk(statement))
            lines |= {
                node.lineno
                for node in inside
                if isinstance(node, ast.stmt) and is_code(node) and not has_run(node)
            }
    return sorted(lines)


@contextmanager
def counting_calls(files: tuple[str, ...], meter: Meter) -> Iterator[None]:
    """Charges for the calls made in those files: a measure of her work that needs no clock."""
    calls = 0

    def count(frame: FrameType, event: str, argument: object) -> None:
        nonlocal calls
        calls += frame.f_code.co_filename in files

    before = sys.getprofile()
    if files and before is None:
        sys.setprofile(count)
    try:
        yield
    finally:
        if before is None:
            sys.setprofile(None)
        meter.add(calls / 4)
