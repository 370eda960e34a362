"""The log of what solvers derive, and the proofs that are cut from it.

A log is LRAT (see `envykit.certificates.lrat`) without deletions, in which the derived clauses,
or *lemmas*, have names instead of numbers. A lemma's name begins with that of its solver, so
several solvers can write one log and use each other's lemmas. Nothing here has to be trusted,
since the proofs are checked.
"""

from __future__ import annotations

import mmap
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from envykit.errors import SolverError
from envykit.sat.driver import Driver

#: A clause of the formula goes by its number, as b"7", and a lemma as b"solver.12".
Name = bytes

_LINES_BETWEEN_REPORTS = 50_000


class Logger:
    """Turns the LRAT trace of one solver into lines of a log.

    CaDiCaL numbers the clauses that it is given and those that it derives in one sequence, and
    traces only the latter. So the numbers that the trace skips are those of the given clauses.
    """

    def __init__(self, driver: Driver, solver: bytes) -> None:
        #: The name of the empty clause, once it is derived.
        self.contradiction: Name | None = None
        self._driver, self._prefix = driver, solver + b"."
        self._given: dict[bytes, Name] = {}
        self._unnumbered: deque[Name] = deque()
        self._latest = self._steps = 0
        self._lines: list[bytes] = []

    def add_formula(self, clauses: Sequence[Sequence[int]]) -> None:
        self.add(clauses, [b"%d" % number for number in range(1, len(clauses) + 1)])

    def add(self, clauses: Sequence[Sequence[int]], names: Sequence[Name]) -> None:
        self._driver.add(clauses)
        self._unnumbered += names
        if not all(clauses) and self.contradiction is None:
            # CaDiCaL traces nothing when it is given the empty clause.
            empty = next(name for name, clause in zip(names, clauses, strict=True) if not clause)
            self.contradiction = self._prefix + b"0"
            self._lines.append(b"%s 0 %s 0\n" % (self.contradiction, empty))

    def step(self, clause: Sequence[int], hints: Sequence[Name]) -> tuple[Name, bytes]:
        """The name and the line of a lemma that was derived outside the solver."""
        self._steps += 1
        name = b"%ss%d" % (self._prefix, self._steps)
        return name, _line([name, *(b"%d" % x for x in clause), b"0", *hints])

    def solve(self, conflicts: int | None, assuming: Sequence[int]) -> bool | None:
        status = self._driver.solve(conflicts, assuming)
        if status is False:
            # The clause that refutes the assumptions takes a number too, but is never traced.
            self._unnumbered.append(b"")
        return status

    def lines(self) -> Iterator[bytes]:
        """Those since the last call."""
        yield from self._lines
        self._lines.clear()
        given, prefix, unnumbered = self._given, self._prefix, self._unnumbered
        for line in self._driver.trace():
            head, _, hints = line.partition(b" 0 ")
            if not hints:  # a deletion
                continue
            number, _, literals = head.partition(b" ")
            for skipped in range(self._latest + 1, int(number))[: len(unnumbered)]:
                given[b"%d" % skipped] = unnumbered.popleft()
            self._latest = int(number)
            if not literals:
                self.contradiction = prefix + number
            names = [given.get(hint) or prefix + hint for hint in hints.split()[:-1]]
            yield b"%s%s 0 %s 0\n" % (prefix, head, b" ".join(names))


def parts_of(line: bytes) -> tuple[Name, list[bytes], list[Name]]:
    """A lemma's name, literals and hints."""
    head, _, hints = line.partition(b" 0 ")
    name, *literals = head.split()
    return name, literals, hints.split()[:-1]


def write_proofs(log: Path, goal: Name, clauses: int, lrat: Path, drat: Path) -> Iterator[str]:
    """Writes the lemmas that lead to `goal`, for a formula of so many clauses. Yields progress.

    Each lemma is deleted after its last use, so that a checker holds few at a time.
    """
    with (
        log.open("rb") as file,
        mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as text,
        lrat.open("wb") as with_hints,
        drat.open("wb") as without_hints,
    ):
        steps: list[tuple[int, list[Name]]] = []
        for step in _needed_from_last(text, goal):
            steps.append(step)
            if len(steps) % _LINES_BETWEEN_REPORTS == 0:
                yield f"the proof needs {len(steps):,} steps so far"
        numbers: dict[Name, bytes] = {}
        bodies: dict[Name, list[bytes]] = {}
        for done, (start, last_uses) in enumerate(reversed(steps), 1):
            text.seek(start)
            name, literals, hints = parts_of(text.readline())
            number = numbers[name] = b"%d" % (clauses + done)
            bodies[name] = literals
            with_hints.write(_line([number, *literals, b"0", *map(numbers.get, hints, hints)]))
            without_hints.write(_line(literals))
            # DRAT checkers disagree on what it means to delete a unit clause.
            if literals and (deleted := [old for old in last_uses if len(bodies[old]) > 1]):
                with_hints.write(_line([number, b"d", *map(numbers.pop, deleted)]))
                without_hints.writelines(_line([b"d", *bodies.pop(old)]) for old in deleted)
            if done % _LINES_BETWEEN_REPORTS == 0:
                yield f"{done:,} of the proof's {len(steps):,} steps are written"


def _needed_from_last(text: mmap.mmap, goal: Name) -> Iterator[tuple[int, list[Name]]]:
    """Where each needed line starts, with the lemmas that no later one uses."""
    wanted, seen, end = {goal}, {goal}, len(text)
    while wanted and end:
        start = text.rfind(b"\n", 0, end - 1) + 1
        if (name := text[start : text.find(b" ", start)]) in wanted:
            wanted.remove(name)
            new = set(parts_of(text[start:end])[2]) - seen
            seen |= new
            lemmas = sorted(hint for hint in new if b"." in hint)
            wanted.update(lemmas)
            yield start, lemmas
        end = start
    if wanted:
        raise SolverError("the log of the proof lacks a step; was the disk full?")


def _line(words: Iterable[bytes]) -> bytes:
    return b" ".join([*words, b"0\n"])
