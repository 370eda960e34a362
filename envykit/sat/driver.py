"""CaDiCaL, through PySAT."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal, Self

import pysolvers
from pysat.solvers import Cadical195

from envykit.sat.cnf import Cnf
from envykit.sat.trace_file import TraceFile

#: CaDiCaL takes a limit as a C int.
_LARGEST_BUDGET = 2**31 - 1


def seconds_a_conflict(clauses: int) -> float:
    """Roughly, on a formula of so many clauses."""
    return 3e-5 + 2e-9 * clauses


class Driver:
    """One incremental solver. Time limits are enforced from outside, by `isolation`."""

    def __init__(
        self,
        cnf: Cnf | None = None,
        *,
        trace: Literal["drat", "lrat"] | None = None,
        options: Mapping[str, int] | None = None,
    ) -> None:
        """With a `trace`, it writes what it derives in that format. `options` are CaDiCaL's own."""
        self._solver = Cadical195()
        self._solver.configure({"quiet": 1, **(options or {})})
        if trace is not None:
            # PySAT's `with_proof` would start the trace before its format could be chosen.
            self._solver.configure({"lrat": int(trace == "lrat"), "binary": 0})
            self._trace = self._solver.prfile = TraceFile(self._solver.cadical)
        if cnf is not None:
            self.add(cnf.clauses)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self._solver is None:
            return
        # PySAT's `delete` forgets the solver only after freeing it. Ctrl-C in between would leave
        # its `__del__` to free it again, which aborts the process.
        handle, self._solver.cadical = self._solver.cadical, None
        if handle is not None:
            pysolvers.cadical195_del(handle, self._solver.prfile)
        if self._solver.prfile:
            self._solver.prfile.close()

    def add(self, clauses: Iterable[Sequence[int]]) -> None:
        # PySAT's Python wrapper around this call would double the time to load a formula.
        add, handle = pysolvers.cadical195_add_cl, self._solver.cadical
        for clause in clauses:
            add(handle, clause)

    def configure(self, options: Mapping[str, int]) -> None:
        """Between two solves, only for the options that say when something is done."""
        self._solver.configure(options)

    def prefer(self, literals: list[int]) -> None:
        self._solver.set_phases(literals)

    def solve(self, conflicts: int | None = None, assuming: Sequence[int] = ()) -> bool | None:
        """Whether the clauses are satisfiable, or None after that many further conflicts."""
        assuming = list(assuming)  # PySAT reads the core from it, and only from a list
        try:
            if conflicts is None:
                return bool(self._solver.solve(assuming))
            while True:
                # PySAT takes a budget of 0 or less for no limit.
                self._solver.conf_budget(max(1, min(conflicts, _LARGEST_BUDGET)))
                status: bool | None = self._solver.solve_limited(assuming)
                conflicts -= _LARGEST_BUDGET
                if status is not None or conflicts <= 0:
                    return status
        except pysolvers.error:
            # PySAT leaves CaDiCaL mid-search on Ctrl-C, and freeing it then aborts the process.
            self._solver.cadical = None
            self._solver = None
            raise KeyboardInterrupt from None

    @property
    def true_literals(self) -> set[int]:
        return set(self._solver.get_model())

    @property
    def core(self) -> set[int]:
        """The assumptions that the last refutation used."""
        return set(self._solver.get_core() or ())

    @property
    def variables(self) -> int:
        """The largest one that it has been given."""
        return int(self._solver.nof_vars())

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def trace(self) -> Iterator[bytes]:
        """The lines of the trace since the last call. All must be read before the next solve."""
        return self._trace.lines()
