"""An agent's preferences, as the entries that a box or a table prints."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from envykit.drawing.lettering import NO_BREAK
from envykit.problems import CongestionInstance
from envykit.problems.ranked import RankedInstance
from envykit.problems.validation import Number

BETTER, TIED = "≻", "∼"

_MOST_IN_A_BOX = 5


class Entry(NamedTuple):
    #: How it compares with the entry before; empty for the first.
    sign: str
    text: str
    item: int
    #: The congestions that it stands for.
    loads: range = range(1, 2)


def ranked_entries(instance: RankedInstance, tiers: Iterable[Sequence[int]]) -> Iterator[Entry]:
    for level, tier in enumerate(tiers):
        for place, item in enumerate(tier):
            yield Entry(_sign(level, place), instance.items[item], item)


def pair_entry(instance: CongestionInstance, sign: str, post: int, loads: range) -> Entry:
    written = f"{loads[0]}..{loads[-1]}" if len(loads) > 1 else str(loads[0])
    return Entry(sign, f"({instance.items[post]}, {written})", post, loads)


def congestion_entries(
    instance: CongestionInstance, agent: int, own: Entry | None = None
) -> Iterator[Entry]:
    """A run stays one entry, except that the pair `own` is taken out of it."""
    for level, runs in enumerate(instance.rankings[agent].entries):
        for place, (post, first, last) in enumerate(runs):
            cuts, sign = {first, last + 1}, _sign(level, place)
            if own is not None and own.item == post and first <= own.loads.start <= last:
                cuts |= {own.loads.start, own.loads.stop}
            for start, stop in pairwise(sorted(cuts)):
                yield pair_entry(
                    instance, sign if start == first else BETTER, post, range(start, stop)
                )


def head_of(entries: Iterable[Entry]) -> str:
    first = list(islice(entries, _MOST_IN_A_BOX + 1))
    if len(first) > _MOST_IN_A_BOX:
        first[-2:] = [first[-2]._replace(text="…")]
    return " ".join(_unbroken(f"{entry.sign} {entry.text}".lstrip(" ")) for entry in first)


def highest_values(row: Mapping[int, Number], items: Sequence[str]) -> str:
    return some_of([f"{items[x]}: {row[x]}" for x in sorted(row, key=lambda x: -row[x])])


def some_of(names: Sequence[str]) -> str:
    more = [f"… ({len(names)} in all)"] if len(names) > _MOST_IN_A_BOX else []
    return ", ".join(map(_unbroken, [*names[:_MOST_IN_A_BOX], *more]))


def _unbroken(text: str) -> str:
    return text.replace(" ", NO_BREAK)


def _sign(level: int, place: int) -> str:
    return TIED if place else BETTER if level else ""
