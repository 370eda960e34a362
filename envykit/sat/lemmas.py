"""What a solver has learnt in one turn, as read from the lines that it has written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from envykit.sat.proof_log import Name

Clause = Sequence[int]
#: The literals that are known to be true, each with the name of the lemma that says so.
Units = dict[int, Name]

#: A longer lemma is not worth sharing.
LONGEST_SHARED = 12
#: The other workers hear of at most this many of a turn's lemmas, besides units.
_MOST_SHARED = 500
#: The variables to split on are taken from this many of the latest lemmas.
_RECENT = 200


class Lemma(NamedTuple):
    """A clause that follows from the formula, whatever the cube."""

    literals: Clause
    #: In the log of the proof, if one is kept.
    name: Name = b""


class _Syntax(NamedTuple):
    unit: re.Pattern[bytes]
    #: Two lines in a row, each with the same two variables. Only the signs remain to be checked.
    pair: re.Pattern[bytes]


def _syntax(name: bytes, hints: bytes) -> _Syntax:
    first = rb"\n%b(-?(\d+)) (-?(\d+)) 0%b" % (name, hints)
    second = rb"\n%b(-?\5) (-?\3) 0%b(?=\n)" % (name, hints)
    return _Syntax(re.compile(rb"%b(-?[1-9]\d*) 0\s" % name), re.compile(first + second))


_DRAT, _LOG = _syntax(b"()", b""), _syntax(rb"(\S+) ", b" .*")


class Learnt:
    def __init__(self, lines: list[bytes], conflicts: int, is_log: bool) -> None:
        """The lines are those of a log of the proof, or else of a DRAT trace without deletions."""
        self._syntax = _LOG if is_log else _DRAT
        self.units: Units = {}
        self._others: list[bytes] = []
        as_unit = self._syntax.unit.match
        for line in lines:
            if unit := as_unit(line):
                self.units[int(unit[2])] = unit[1]
            else:
                self._others.append(line)
        # Lines far beyond one a conflict are clauses that it has rewritten, as the others will.
        latest = self._others[-2 * conflicts - 1 :]
        self._latest = [_logged(line) if is_log else (b"", line.split()[:-1]) for line in latest]

    def shortest(self) -> list[Lemma]:
        """Those that are worth sharing."""
        short = [step for step in self._latest if len(step[1]) <= LONGEST_SHARED]
        short.sort(key=lambda step: len(step[1]))
        return [Lemma(tuple(map(int, words)), name) for name, words in short[:_MOST_SHARED]]

    def equivalences(self) -> Iterator[tuple[int, int, Name, Name]]:
        """As `Equivalences.replace` takes them.

        CaDiCaL writes "new or not old" and then "old or not new" when it replaces a literal.
        """
        for pair in self._syntax.pair.finditer(b"".join([b"\n", *self._others])):
            forwards, new, not_old, backwards, old, not_new = pair.group(1, 2, 4, 6, 7, 8)
            if int(old) == -int(not_old) and int(new) == -int(not_new):
                yield int(old), int(new), forwards, backwards

    def most_contested(self) -> list[int]:
        """The variables that the latest lemmas mention with both signs, the most often first.

        The search is busy with them, and they are not settled by the cube, or one sign would be
        missing. Keeping to the variables for single holdings did no better than this, and looking
        ahead by propagation cost more than it saved.
        """
        words = chain.from_iterable(literals for _, literals in self._latest[-_RECENT:])
        counts = {int(word): n for word, n in Counter(words).items()}
        scores = {x: n * counts[-x] for x, n in counts.items() if x > 0 and -x in counts}
        return sorted(scores, key=lambda x: (-scores[x], x))


def _logged(line: bytes) -> tuple[Name, list[bytes]]:
    name, *literals = line[: line.index(b" 0 ")].split()
    return name, literals
