"""One search as many parts, for `solve` and for `search`.

A *cube* is a list of literals, and stands for the assignments in which all are true. The search
begins with the empty cube. One that is too hard is replaced by its subcubes on some variables, so
the cubes that are open and those that are closed always cover everything, each assignment once.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from envykit.runner.pools import Pool, replies
from envykit.runner.task import Failure

Cube = tuple[int, ...]


class Cubes:
    """The cubes of one search. After each outcome, the caller closes it or opens others."""

    def __init__(self, saved: Callable[[Cube], object | None], crew: int = 1) -> None:
        """`saved` gives a cube's outcome from the journal of an earlier run, if it is there.

        `crew` is the number of workers that get the same cube at a time.
        """
        #: A cube for each worker that it still lacks, in the order in which they are handed out.
        self.waiting = deque[Cube]()
        #: The share of all assignments that lies in closed cubes.
        self.share_done = Fraction(0)
        self._saved, self._crew = saved, crew
        self._recalled = deque[tuple[Cube, None, object]]()

    def open(self, cubes: Sequence[Cube], *, go_first: bool = False) -> None:
        for cube in reversed(cubes) if go_first else cubes:
            if (outcome := self._saved(cube)) is not None:
                self._recalled.append((cube, None, outcome))
            elif go_first:
                self.waiting.extendleft([cube] * self._crew)
            else:
                self.waiting.extend([cube] * self._crew)

    def withdraw(self, cube: Cube) -> None:
        """No further worker gets it."""
        while cube in self.waiting:
            self.waiting.remove(cube)

    def close(self, cube: Cube) -> None:
        self.share_done += Fraction(1, 2 ** len(cube))

    def outcomes(
        self, pool: Pool, message: Callable[[Cube, int], object]
    ) -> Generator[tuple[Cube, int | None, Any]]:
        """Each cube with its worker and its outcome, until none is open.

        A worker is sent `message(cube, worker)`. A saved outcome has no worker.
        """
        arrivals = replies(pool, self.waiting, message)
        while arrival := self._recalled.popleft() if self._recalled else next(arrivals, None):
            if isinstance(arrival[2], Failure):
                raise arrival[2].error
            yield arrival


def subcubes(cube: Cube, variables: Sequence[int]) -> list[Cube]:
    """With no variables, the cube itself."""
    return [(*cube, *signs) for signs in product(*((-x, x) for x in variables))]


def percent(share: float | Fraction) -> str:
    """Rounded down, so that only the end is 100%."""
    return f"{int(1000 * share) / 10:.1f}%"
