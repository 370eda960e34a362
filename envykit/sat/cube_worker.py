"""One worker of `envykit.sat.cubes`: a solver that is given one cube after another."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from envykit.errors import SolverError
from envykit.runner.splitting import Cube
from envykit.sat import worker_options
from envykit.sat.driver import Driver
from envykit.sat.equivalences import Equivalences
from envykit.sat.lemmas import Clause, Learnt, Lemma, Units
from envykit.sat.proof_log import Logger, Name, parts_of

_MOST_SPLIT_VARIABLES = 4


class Turn(NamedTuple):
    """What a worker is asked to do."""

    cube: Cube
    conflicts: int
    #: What the others have learnt since its last turn.
    units: Units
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
    units: Units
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
        rewritings = self._take_in(driver, turn)
        merged = self._equivalences.count
        driver.configure(worker_options.for_turn(turn.style, before, driver.variables, merged))
        if (logger := self._logger) is None:
            status = driver.solve(turn.conflicts, turn.cube)
            lines = [line for line in driver.trace() if line[:1] != b"d"]
        else:
            status, lines = logger.solve(turn.conflicts, turn.cube), list(logger.lines())
        learnt = Learnt(lines, driver.conflicts - before, is_log=logger is not None)
        for equivalence in learnt.equivalences():
            self._equivalences.replace(*equivalence)
        free = [x for x in learnt.most_contested() if x not in turn.cube and -x not in turn.cube]
        if status is not False:
            closing = None
        elif logger is None:
            closing = Lemma([-x for x in driver.core])
        else:
            closing = self._closing(logger, turn.cube, lines)
        return Outcome(
            driver.true_literals if status else None,
            closing,
            free[:_MOST_SPLIT_VARIABLES],
            learnt.units,
            learnt.shortest(),
            b"" if logger is None else b"".join([*rewritings, *lines]),
            driver.conflicts - before,
            time.process_time() - started,
        )

    def _loaded(self, solver_name: bytes | None, style: int) -> Driver:
        # Not in `__init__`, since the workers may be shallow copies of one another.
        self._equivalences = Equivalences()
        options = worker_options.at_start(style, logs_proof=solver_name is not None)
        driver = Driver(trace="drat" if solver_name is None else "lrat", options=options)
        if solver_name is None:
            driver.add(self._clauses)
        else:
            self._logger = Logger(driver, solver_name)
            self._logger.add_formula(self._clauses)
            self._spare_variable = driver.variables
        return driver

    def _take_in(self, driver: Driver, turn: Turn) -> list[bytes]:
        """Adds what the others have learnt. Returns the log's lines for what it had to rewrite."""
        units: list[tuple[Clause, Name]] = [((x,), name) for x, name in turn.units.items()]
        clauses, names, lines = list[Clause](), list[Name](), list[bytes]()
        for clause, name in (*units, *turn.lemmas):
            if self._equivalences.affect(clause):
                if (rewritten := self._equivalences.rewritten(clause)) is None:
                    continue
                clause, hints = rewritten
                if self._logger is not None:
                    name, line = self._logger.step(clause, [*hints, name])
                    lines.append(line)
            clauses.append(clause)
            names.append(name)
        if self._logger is None:
            driver.add(clauses)
        else:
            self._logger.add(clauses, names)
        return lines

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
                    name, words, _ = parts_of(line)
                    closing = Lemma(tuple(map(int, words)), name)
            if logger.contradiction is None and closing is not None:
                return closing
        if logger.contradiction is None:
            raise SolverError("CaDiCaL's proof is cut short; is the disk full?")
        return Lemma((), logger.contradiction)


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
