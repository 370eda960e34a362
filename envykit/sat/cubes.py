"""One formula on many cores: cube and conquer, with the workers sharing what they learn.

Each worker keeps one solver, and is given a cube for a short turn. Between turns the workers pass
on their lemmas. Several of them, a *crew*, search the same cube in different styles. That is faster
than giving each a part: the parts of a cube need many of the same lemmas, and what is learnt under
a split cannot simplify the formula. So a cube is split only when workers would otherwise be idle,
or when it has stayed open for long.
"""

from __future__ import annotations

import hashlib
import json
import math
import re
import secrets
from collections.abc import Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple, Self

from envykit.errors import InputError, SolverError
from envykit.runner import Journal, open_pool
from envykit.runner.pools import Pool
from envykit.runner.splitting import Cube, Cubes, subcubes
from envykit.sat.cube_worker import CubeWorker, Outcome, Turn
from envykit.sat.driver import Driver, seconds_a_conflict
from envykit.sat.exchange import Exchange
from envykit.sat.lemmas import Clause, Lemma
from envykit.sat.proof_log import Logger, Name

#: The least for a turn.
_FEWEST_CONFLICTS = 100
#: A turn takes a share of the time so far, within these bounds. Short turns pass lemmas on while
#: they are news, and long ones keep down the traffic and the waits, which a busy host prolongs.
_SHORTEST_TURN, _LONGEST_TURN, _TURN_SHARE = 0.15, 10.0, 0.01
#: At the end of a turn CaDiCaL visits every clause, so a large formula needs longer turns.
_SECONDS_A_CLAUSE = 2.5e-7
#: So many workers search the same cube.
_CREW = 4
#: An easy formula is done within this time, before more than one crew has to load it.
_SECONDS_UNSPLIT = 0.4
#: After so many turns a cube is split in any case, so that there is progress to show and to save.
_MOST_TURNS = 8
#: That slows a short run down, so without a journal it begins after this much processor time.
_SECONDS_WITHOUT_PROGRESS = 120.0


class Splitting(NamedTuple):
    """Where cubes are solved, and what is kept of it."""

    #: Local processes, if there is no `scheduler`.
    threads: int = 1
    scheduler: str | None = None
    #: For a journal of each formula's cubes. A run goes on from what it finds there.
    folder: Path | None = None
    #: Whether the folder gets the log of the proof too.
    logs_proof: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether one solver, with no cubes, does all that is asked."""
        return self.threads == 1 and self.scheduler is None and self.folder is None

    def pool(self, worker: CubeWorker) -> Pool:
        return open_pool(worker, self.threads if self.scheduler is None else 1, self.scheduler)


@dataclass
class _Worker:
    """What is known here of one worker."""

    solver_name: bytes | None
    style: int
    #: A guess, until a turn has been timed.
    conflicts_a_second: float
    #: How many of the added clauses it has been sent.
    clauses: int = 0


class CubeSolver:
    """Decides a formula. Leaving its `with` block ends all the workers."""

    def __init__(self, clauses: Iterable[Clause], splitting: Splitting) -> None:
        self.conflicts = 0
        self._clauses = list(clauses)
        self._added: list[Clause] = []
        self._journal: Journal | None = None
        self._log: BinaryIO | None = None
        self._closings: list[Lemma] = []
        self._exchange = Exchange(len(self._clauses))
        self._workers: dict[int, _Worker] = {}
        #: The cubes that are neither split nor closed, with the turns that they have had.
        self._open: dict[Cube, int] = {(): 0}
        self._seconds = 0.0
        with ExitStack() as stack:
            if splitting.folder is not None:
                self._open_files(splitting.folder, splitting.logs_proof, stack)
            worker = CubeWorker(self._clauses)
            self._pool = stack.enter_context(closing(splitting.pool(worker)))
            self._exits = stack.pop_all()
        self._cubes = Cubes(self._saved, _CREW)
        self._cubes.open([()])
        self._outcomes = self._cubes.outcomes(self._pool, self._next_turn)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self._exits.close()

    @property
    def share_done(self) -> float:
        return float(self._cubes.share_done)

    def add(self, clauses: Sequence[Clause]) -> None:
        """Closed cubes stay closed. The journal is about the first formula, so it ends here."""
        assert self._log is None
        if clauses:
            self._added += clauses
            self._journal = None

    def solve(self) -> Generator[float, None, set[int] | None]:
        """The true literals of a model, or None. Yields the seconds of each turn."""
        for cube, worker, outcome in self._outcomes:
            if worker is None:
                self._replay(cube, outcome)
            elif (model := self._take(cube, worker, outcome)) is not None:
                return model
            # The empty lemma refutes the formula, whatever the cube.
            if not self._open or (self._closings and not self._closings[-1].literals):
                break
            if worker is not None:
                yield outcome.seconds
        return None

    def finish_log(self) -> tuple[Path, Name]:
        """After a refutation: the log of the proof, and the name of the empty clause in it.

        That is derived from the lemmas that closed the cubes, which shows that they leave no gap.
        """
        assert self._log is not None
        with Driver(trace="lrat") as driver:
            logger = Logger(driver, _new_name())
            logger.add([x.literals for x in self._closings], [x.name for x in self._closings])
            driver.solve()
            self._write(b"".join(logger.lines()))
        if logger.contradiction is None:
            raise SolverError("the cubes do not cover everything; was the journal changed?")
        return Path(self._log.name), logger.contradiction

    def _next_turn(self, cube: Cube, worker: int) -> Turn:
        if worker not in self._workers:
            name = None if self._log is None else _new_name()
            speed = 1 / seconds_a_conflict(len(self._clauses))
            self._workers[worker] = _Worker(name, len(self._workers), speed)
        known = self._workers[worker]
        clauses, known.clauses = self._added[known.clauses :], len(self._added)
        seconds = _TURN_SHARE * self._seconds / len(self._workers)
        shortest = max(_SHORTEST_TURN, _SECONDS_A_CLAUSE * len(self._clauses))
        seconds = min(max(seconds, shortest), _LONGEST_TURN)
        conflicts = max(_FEWEST_CONFLICTS, int(seconds * known.conflicts_a_second))
        units, lemmas = self._exchange.take_units(worker), self._exchange.take_lemmas(worker, cube)
        return Turn(cube, conflicts, units, lemmas, clauses, known.solver_name, known.style)

    def _take(self, cube: Cube, worker: int, outcome: Outcome) -> set[int] | None:
        """Acts on the outcome of a turn. Returns its model, unless clauses have come since.

        Another of the crew may have split or closed the cube meanwhile.
        """
        self._write(outcome.log)
        self.conflicts += outcome.conflicts
        self._seconds += outcome.seconds
        self._exchange.offer(worker, outcome.units, outcome.lemmas)
        known = self._workers[worker]
        if outcome.closing is not None:
            literals, name = outcome.closing
            self._record(cube, {"closed by": list(literals), "name": name.decode()})
            self._close(cube, worker, outcome.closing)
            return None
        if outcome.model is None:
            known.conflicts_a_second = outcome.conflicts / max(outcome.seconds, 0.01)
        if cube in self._open:
            self._go_on(cube, outcome.variables if outcome.model is None else [])
        return outcome.model if known.clauses == len(self._added) else None

    def _go_on(self, cube: Cube, candidates: list[int]) -> None:
        """Splits the cube on some of these variables, or has it searched for another turn."""
        self._open[cube] += 1
        # Before counting the idle workers, since one of them can take this.
        self._cubes.waiting.appendleft(cube)
        if variables := candidates[: self._variables_to_split(self._open[cube])]:
            self._record(cube, {"split on": variables})
            self._split(cube, variables)

    def _variables_to_split(self, turns: int) -> int:
        """Enough for every idle worker to get a cube."""
        if self._seconds < _SECONDS_UNSPLIT:
            return 0
        lacking = max(0, len(self._pool.idle) - len(self._cubes.waiting))
        needs_progress = self._journal is not None or self._seconds >= _SECONDS_WITHOUT_PROGRESS
        is_overdue = needs_progress and turns >= _MOST_TURNS
        return max(math.ceil(lacking / _CREW).bit_length(), int(is_overdue))

    def _split(self, cube: Cube, variables: list[int]) -> None:
        parts = subcubes(cube, variables)
        del self._open[cube]
        self._open |= dict.fromkeys(parts, 0)
        self._cubes.withdraw(cube)
        self._cubes.open(parts, go_first=True)

    def _close(self, cube: Cube, worker: int | None, closing: Lemma) -> None:
        for part in [other for other in self._open if other[: len(cube)] == cube]:
            del self._open[part]
            self._cubes.withdraw(part)
            self._cubes.close(part)
        self._closings.append(closing)
        if len(closing.literals) == 1:
            self._exchange.offer(worker, {closing.literals[0]: closing.name}, [])
        else:
            self._exchange.offer(worker, {}, [closing])

    def _saved(self, cube: Cube) -> object | None:
        return self._journal and self._journal.results.get(_name(cube))

    def _open_files(self, folder: Path, logs_proof: bool, stack: ExitStack) -> None:
        """They are named after the formula, so nothing in them is ever taken for another's."""
        digest = hashlib.sha256(json.dumps(self._clauses).encode()).hexdigest()
        path = folder / f"cubes-{digest[:16]}{'-proved' * logs_proof}.jsonl"
        log = path.with_suffix(".log")
        resumes = log.exists() or not logs_proof
        self._journal = stack.enter_context(Journal(path, {"formula": digest}, _name, resumes))
        if logs_proof:
            try:
                folder.mkdir(parents=True, exist_ok=True)
                self._log = stack.enter_context(log.open("ab"))
            except OSError as error:
                raise InputError(f"cannot write it: {error.strerror}", file=str(log)) from None
            self._write(b"\n")  # ends a line that a crash has cut short

    def _write(self, lines: bytes) -> None:
        if self._log is not None:
            try:
                self._log.write(lines)
                self._log.flush()
            except OSError as error:
                raise InputError(
                    f"cannot write it: {error.strerror}", file=self._log.name
                ) from None

    def _record(self, cube: Cube, outcome: dict[str, object]) -> None:
        if self._journal is not None:
            self._journal.record(cube, outcome)

    def _replay(self, cube: Cube, saved: object) -> None:
        match saved:
            case {"split on": [_, *_] as variables} if _are_literals(variables):
                self._split(cube, variables)
            case {"closed by": list(literals), "name": str(name)} if _are_literals(literals) and {
                -x for x in literals
            } <= set(cube):
                self._close(cube, None, Lemma(literals, name.encode()))
            case _:
                assert self._journal is not None
                cause = "this journal is damaged; leave out --resume to start again"
                raise InputError(cause, _name(cube), str(self._journal.path))


def remove_files(folder: Path) -> None:
    """Those that any `CubeSolver` has kept there."""
    try:
        for path in folder.glob("cubes-*"):
            if re.fullmatch(r"cubes-[0-9a-f]{16}(-proved)?\.(jsonl|log)", path.name):
                path.unlink()
    except OSError as error:
        raise InputError(f"cannot clear the folder: {error.strerror}", file=str(folder)) from None


def _name(cube: Cube) -> str:
    return " ".join(map(str, ["cube", *cube]))


def _new_name() -> bytes:
    """At random, since the log may hold those of an earlier run."""
    return secrets.token_hex(5).encode()


def _are_literals(values: Sequence[object]) -> bool:
    return all(type(x) is int and 0 < abs(x) < 2**28 for x in values)
