"""The lemmas that the workers on one formula pass to each other.

A solver never forgets a clause that it was given, and each one slows it down. So a worker takes
all units, but of the others only those that bear on its cube, and ever shorter ones the more it
has.
"""

from __future__ import annotations

from collections import defaultdict, deque
from dataclasses import dataclass, field
from itertools import islice

from envykit.runner.splitting import Cube
from envykit.sat.cube_worker import LONGEST_SHARED, Lemma

#: Older lemmas are no longer on offer.
_MOST_OFFERED = 5_000
_MOST_TAKEN_AT_ONCE = 1_000
#: Once a worker has taken one lemma for this many clauses of the formula, it halves their length.
_CLAUSES_PER_LEMMA = 2


@dataclass
class _Taker:
    #: How many lemmas it has seen, and how many it has taken.
    seen: int = 0
    taken: int = 0
    units: int = 0
    #: Those that held in its cubes so far, and may bear on a later one.
    put_off: list[Lemma] = field(default_factory=list)


class Exchange:
    def __init__(self, clauses: int) -> None:
        """For a formula of so many clauses."""
        self._allowance = max(1_000, clauses // _CLAUSES_PER_LEMMA)
        #: Each with the worker that learnt it.
        self._offered = deque[tuple[int | None, Lemma]](maxlen=_MOST_OFFERED)
        self._total = 0
        #: They cost a solver nothing, so everybody gets them all.
        self._units: list[tuple[int | None, Lemma]] = []
        self._fixed: set[int] = set()
        self._takers = defaultdict[int, _Taker](_Taker)

    def offer(self, worker: int | None, lemmas: list[Lemma]) -> None:
        for lemma in lemmas:
            if len(lemma.literals) != 1:
                self._offered.append((worker, lemma))
                self._total += 1
            elif lemma.literals[0] not in self._fixed:
                self._fixed.add(lemma.literals[0])
                self._units.append((worker, lemma))

    def take(self, worker: int, cube: Cube) -> list[Lemma]:
        """What the worker should have for a turn on this cube, the shortest first."""
        taker, true = self._takers[worker], set(cube)
        longest = max(2, LONGEST_SHARED * self._allowance // (self._allowance + taker.taken))
        new = islice(reversed(self._offered), self._total - taker.seen)
        others = [lemma for origin, lemma in new if origin != worker]
        short = [lemma for lemma in (*others, *taker.put_off) if len(lemma.literals) <= longest]
        useful = [lemma for lemma in short if true.isdisjoint(lemma.literals)]
        taken = sorted(useful, key=lambda lemma: len(lemma.literals))[:_MOST_TAKEN_AT_ONCE]
        taker.put_off = [x for x in short if not true.isdisjoint(x.literals)][:_MOST_OFFERED]
        taker.seen, taker.taken = self._total, taker.taken + len(taken)
        units = [lemma for origin, lemma in self._units[taker.units :] if origin != worker]
        taker.units = len(self._units)
        return units + taken
