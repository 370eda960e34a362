"""The lemmas that the workers on one formula pass to each other.

A solver never forgets a clause that it was given, and each one slows it down. So a worker takes
all units, but of the others only those that bear on its cube, and ever shorter ones the more it
has.
"""

from __future__ import annotations

import math
from collections import defaultdict, deque
from dataclasses import dataclass, field
from itertools import islice

from envykit.runner.splitting import Cube
from envykit.sat.lemmas import LONGEST_SHARED, Lemma, Units

#: Older lemmas are no longer on offer.
_MOST_OFFERED = 5_000
_MOST_TAKEN_AT_ONCE = 1_000
#: The length of the lemmas that a worker takes falls with the square root of their number, counted
#: in lots of one for this many clauses of the formula.
_CLAUSES_PER_LEMMA = 100


@dataclass
class _Taker:
    #: How many lemmas it has seen, and how many it has taken.
    seen: int = 0
    taken: int = 0
    #: How many of the batches of units it has seen.
    batches: int = 0
    #: Those that held in its cubes so far, and may bear on a later one.
    put_off: list[Lemma] = field(default_factory=list)


class Exchange:
    def __init__(self, clauses: int) -> None:
        """For a formula of so many clauses."""
        self._lot = max(1_000, clauses // _CLAUSES_PER_LEMMA)
        #: Each with the worker that learnt it.
        self._offered = deque[tuple[int | None, Lemma]](maxlen=_MOST_OFFERED)
        self._total = 0
        #: Units cost a solver nothing, so everybody gets them all. They come by the thousand.
        self._batches: list[tuple[int | None, Units]] = []
        self._fixed: set[int] = set()
        self._takers = defaultdict[int, _Taker](_Taker)

    def offer(self, worker: int | None, units: Units, lemmas: list[Lemma]) -> None:
        if new := {x: name for x, name in units.items() if x not in self._fixed}:
            self._fixed.update(new)
            self._batches.append((worker, new))
        self._offered.extend((worker, lemma) for lemma in lemmas)
        self._total += len(lemmas)

    def take_units(self, worker: int) -> Units:
        """Those of the others that it has not had."""
        taker, units = self._takers[worker], Units()
        for origin, batch in self._batches[taker.batches :]:
            if origin != worker:
                units |= batch
        taker.batches = len(self._batches)
        return units

    def take_lemmas(self, worker: int, cube: Cube) -> list[Lemma]:
        """What the worker should have for a turn on this cube, the shortest first."""
        taker, true = self._takers[worker], set(cube)
        longest = max(2, LONGEST_SHARED / math.sqrt(1 + taker.taken / self._lot))
        new = islice(reversed(self._offered), self._total - taker.seen)
        others = [lemma for origin, lemma in new if origin != worker]
        short = [lemma for lemma in (*others, *taker.put_off) if len(lemma.literals) <= longest]
        useful = [lemma for lemma in short if true.isdisjoint(lemma.literals)]
        taken = sorted(useful, key=lambda lemma: len(lemma.literals))[:_MOST_TAKEN_AT_ONCE]
        taker.put_off = [x for x in short if not true.isdisjoint(x.literals)][:_MOST_OFFERED]
        taker.seen, taker.taken = self._total, taker.taken + len(taken)
        return taken
