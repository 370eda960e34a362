"""One worker of `envykit.sat.cubes`: a solver that is given one cube after another."""

from __future__ import annotations

import re
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from envykit.errors import SolverError
from envykit.runner.splitting import Cube
from envykit.sat.driver import Driver
from envykit.sat.proof_log import Logger, Name, parts_of

Clause = Sequence[int]
#: A lemma's name and literals, as they stand in a trace.
_Step = tuple[Name, list[bytes]]

#: The other workers hear of at most this many of a turn's lemmas, the shortest, besides units.
_MOST_SHARED = 500
#: A longer lemma is not worth sharing.
LONGEST_SHARED = 24
#: The variables to split on are taken from this many of the latest lemmas.
_RECENT = 200
_MOST_SPLIT_VARIABLES = 4
#: Each worker repeats CaDiCaL's simplifications, so the dear ones that gave little are left out.
#: Probing is brought forward and given no effort. That keeps its work on binary clauses, which
#: merges equivalent literals and finds units. The `lucky` guesses would be made at every turn, and
#: each reduction of the lemmas copies the whole formula.
#: Leave `probehbr` on: without it, an LRAT trace takes memory for each pair of literals.
_OPTIONS = {"ternary": 0, "transred": 0, "lucky": 0, "reduceint": 1000}
_OPTIONS |= {"probeint": 1000, "probemaxeff": 0, "probemineff": 0}
#: Alone, CaDiCaL alternates between a focused mode, with many restarts, and a stable one. Each turn
#: begins in the former and is too short to reach the latter, so every other worker keeps to that.
_STYLES: tuple[dict[str, int], ...] = (
    {},
    {"stabilizeonly": 1},
    {"phase": 0},
    {"stabilizeonly": 1, "phase": 0},
)
_DRAT_UNIT, _LOGGED_UNIT = re.compile(rb"\S+ 0\s"), re.compile(rb"\S+ -?[1-9]\d* 0 ")


class Lemma(NamedTuple):
    """A clause that follows from the formula, whatever the cube."""

    literals: Clause
    #: In the log of the proof, if one is kept.
    name: Name = b""


class Turn(NamedTuple):
    """What a worker is asked to do."""

    cube: Cube
    conflicts: int
    #: What the others have learnt since its last turn.
    lemmas: list[Lemma]
    #: What the formula has gained since then.
    clauses: list[Clause]
    #: If a proof is logged, a name that no other solver in the log has.
    solver_name: bytes | None
    #: Workers with different numbers here search differently.
    style: int = 0


class Outcome(NamedTuple):
    """With neither a `model` nor a `closing` lemma, the cube is still open."""

    #: The true literals, if the cube holds a model.
    model: set[int] | None
    #: If it holds none, a lemma that says so: all its literals are false in the cube.
    closing: Lemma | None
    #: Those to split the cube on, the best first.
    variables: list[int]
    lemmas: list[Lemma]
    #: The turn's lines for the log of the proof.
    log: bytes
    conflicts: int
    #: Of processor time, without that of loading the formula.
    seconds: float


class CubeWorker:
    """Cubes are only assumed, so all that it learns in one still holds in the next."""

    def __init__(self, clauses: Sequence[Clause]) -> None:
        self._clauses = clauses
        self._driver: Driver | None = None
        self._logger: Logger | None = None

    def __call__(self, turn: Turn) -> Outcome:
        driver = self._driver = self._driver or self._loaded(turn.solver_name, turn.style)
        started, before = time.process_time(), driver.conflicts
        driver.add(turn.clauses)
        shared = [lemma.literals for lemma in turn.lemmas]
        if (logger := self._logger) is None:
            driver.add(shared)
            status = driver.solve(turn.conflicts, turn.cube)
            lines = [line for line in driver.trace() if line[:1] != b"d"]
        else:
            logger.add(shared, [lemma.name for lemma in turn.lemmas])
            status, lines = logger.solve(turn.conflicts, turn.cube), list(logger.lines())
        units, learnt = _learnt(lines, driver.conflicts - before, is_log=logger is not None)
        short = sorted((x for x in learnt if len(x[1]) <= LONGEST_SHARED), key=lambda x: len(x[1]))
        offered = [*units, *short[:_MOST_SHARED]]
        if status is not False:
            closing = None
        elif logger is None:
            closing = Lemma([-x for x in driver.core])
        else:
            closing = self._closing(logger, turn.cube, lines)
        return Outcome(
            driver.true_literals if status else None,
            closing,
            self._most_contested([words for _, words in learnt[-_RECENT:]], turn.cube),
            [Lemma(tuple(map(int, words)), name) for name, words in offered],
            b"" if logger is None else b"".join(lines),
            driver.conflicts - before,
            time.process_time() - started,
        )

    def _loaded(self, solver_name: bytes | None, style: int) -> Driver:
        options = _OPTIONS | _STYLES[style % len(_STYLES)]
        driver = Driver(trace="drat" if solver_name is None else "lrat", options=options)
        if solver_name is None:
            driver.add(self._clauses)
        else:
            self._logger = Logger(driver, solver_name)
            self._logger.add_formula(self._clauses)
            self._spare_variable = max(map(abs, chain.from_iterable(self._clauses)))
        return driver

    def _most_contested(self, recent: list[list[bytes]], cube: Cube) -> list[int]:
        """The variables that the latest lemmas mention most with both signs.

        The search is busy with them, and they are not settled by the cube, or one sign would be
        missing. Keeping to the variables for single holdings did no better than this, and looking
        ahead by propagation cost more than it saved.
        """
        counts = {int(word): n for word, n in Counter(chain.from_iterable(recent)).items()}
        scores = {x: n * counts[-x] for x, n in counts.items() if x > 0 and -x in counts}
        free = scores.keys() - set(map(abs, cube))
        best = sorted(free, key=lambda x: (-scores[x], x))
        return best[:_MOST_SPLIT_VARIABLES]

    def _closing(self, logger: Logger, cube: Cube, log: list[bytes]) -> Lemma:
        """Derives the lemma that closes a refuted cube, and appends its steps to the log.

        CaDiCaL does not trace the clause that refutes its assumptions. So it is told that a new
        variable implies the cube's literals, and then derives that this variable is false.
        """
        if logger.contradiction is None:
            switch = self._spare_variable = self._spare_variable + 1
            logger.add([(-switch, x) for x in cube], [b"=%d" % -x for x in cube])
            logger.solve(None, [switch])
            closing = None
            for line, is_closing in _without_switch(list(logger.lines()), b"%d" % -switch):
                log.append(line)
                if is_closing:
                    name, words = _name_and_literals(line)
                    closing = Lemma(tuple(map(int, words)), name)
            if logger.contradiction is None and closing is not None:
                return closing
        if logger.contradiction is None:
            raise SolverError("CaDiCaL's proof is cut short; is the disk full?")
        return Lemma((), logger.contradiction)


def _learnt(lines: list[bytes], conflicts: int, is_log: bool) -> tuple[list[_Step], list[_Step]]:
    """The unit clauses among the lines of a turn, and its other lemmas."""
    is_unit = (_LOGGED_UNIT if is_log else _DRAT_UNIT).match
    parse = _name_and_literals if is_log else lambda line: (b"", line.split()[:-1])
    units, others = list[bytes](), list[bytes]()
    for line in lines:
        (units if is_unit(line) else others).append(line)
    # Lines far beyond one a conflict are clauses that it has rewritten, as the others will.
    return list(map(parse, units)), list(map(parse, others[-2 * conflicts - 1 :]))


def _name_and_literals(line: bytes) -> _Step:
    name, *literals = line[: line.index(b" 0 ")].split()
    return name, literals


def _without_switch(lines: list[bytes], off: bytes) -> Iterator[tuple[bytes, bool]]:
    """The same steps with "the switch is off" replaced by "one of these literals is false".

    The clauses that tie the switch to the cube are then not needed as hints. Each is named "="
    and the literal that takes its place. With each step comes whether `off` was all it said.
    """
    replacements: dict[Name, list[bytes]] = {}
    for line in lines:
        name, literals, hints = parts_of(line)
        if off not in literals:
            yield line, False
            continue
        ties = [hint[1:] for hint in hints if hint.startswith(b"=")]
        replacements[name] = [*ties, *(x for hint in hints for x in replacements.get(hint, ()))]
        clause = dict.fromkeys(x for x in (*literals, *replacements[name]) if x != off)
        others = (hint for hint in hints if not hint.startswith(b"="))
        yield b" ".join([name, *clause, b"0", *others, b"0\n"]), literals == [off]
