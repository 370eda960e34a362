"""From two problems that envykit does not ship."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from random import Random
from typing import Self

from benchmarks.faults.common import FaultList, allocated, listed
from envykit import CongestionInstance, CustomProblem, Graph, Reduction, Solution, gadget

faults = FaultList()
Span = tuple[int, int]


@dataclass(frozen=True)
class Meetings(CustomProblem):
    """Hold the meetings in three rooms. Each takes the hours from its start to before its end."""

    spans: tuple[Span, ...]

    def __post_init__(self) -> None:
        if not all(len(span) == 2 and 0 <= span[0] <= span[1] for span in self.spans):
            raise ValueError("a meeting is a start and an end that is not before it")

    def choices(self) -> dict[int, range]:
        return {i: range(3) for i in range(len(self.spans))}

    def complaints(self, chosen: Mapping[int, int]) -> Iterator[str]:
        for (i, first), (j, second) in combinations(enumerate(self.spans), 2):
            if chosen[i] == chosen[j] and max(first[0], second[0]) < min(first[1], second[1]):
                yield f"meetings {i} and {j} are in one room at once"

    @classmethod
    def sample(cls, rng: Random, size: int) -> Self:
        starts = [rng.randrange(24) for _ in range(rng.randint(1, min(size, 8)))]
        return cls(tuple((start, start + rng.randint(1, 14)) for start in starts))


class MeetingsToColouring(Reduction[Meetings, Graph]):
    """Join the meetings that overlap. The colours are the rooms."""

    source = Meetings

    def overlap(self, first: Span, second: Span) -> bool:
        return max(first[0], second[0]) < min(first[1], second[1])

    def compared(self, spans: Sequence[Span]) -> Iterable[tuple[int, int]]:
        return combinations(range(len(spans)), 2)

    def build(self, source: Meetings) -> Graph:
        spans = source.spans
        edges = [(i, j) for i, j in self.compared(spans) if self.overlap(spans[i], spans[j])]
        return Graph(range(len(spans)), edges, question="3-colouring")

    def forward(self, source: Meetings, rooms: Mapping[int, int]) -> list[list[str]]:
        return [[str(i) for i in rooms if rooms[i] == room] for room in range(3)]

    def backward(self, source: Meetings, solution: Solution) -> dict[int, int]:
        used = enumerate(filter(None, listed(solution)))
        return {int(v): room for room, members in used for v in members}


@faults.shown_by(Meetings(((1, 3), (1, 3))))
class EqualMeetingsAreOne(MeetingsToColouring):
    """Avoids comparing a meeting with itself by value, and so skips two at the same hours."""

    def overlap(self, first: Span, second: Span) -> bool:
        return first != second and super().overlap(first, second)


@faults.shown_by(Meetings(((0, 4), (2, 2))))
class InstantNeedsARoom(MeetingsToColouring):
    """Uses the usual test for overlap, by which a meeting of no length clashes."""

    def overlap(self, first: Span, second: Span) -> bool:
        return first[0] < second[1] and second[0] < first[1]


@faults.shown_by(Meetings(((0, 9), (1, 2), (2, 3), (3, 4), (4, 5))))
class LooksThreeAhead(MeetingsToColouring):
    """Compares a meeting with the next three to start, though a long one can outlast more."""

    def compared(self, spans: Sequence[Span]) -> Iterable[tuple[int, int]]:
        order = sorted(range(len(spans)), key=lambda i: spans[i])
        return [(i, j) for place, i in enumerate(order) for j in order[place + 1 : place + 4]]


@dataclass(frozen=True)
class Rota(CustomProblem):
    """Give each person a day on which she is free, and no day to two. Days count from 0."""

    days: int
    free: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        if self.days < 1 or not all(0 <= day < self.days for days in self.free for day in days):
            raise ValueError("there must be a day, and a free day must be one of the days")

    def choices(self) -> dict[int, range]:
        return {person: range(self.days) for person in range(len(self.free))}

    def complaints(self, chosen: Mapping[int, int]) -> Iterator[str]:
        if len(set(chosen.values())) < len(self.free):
            yield "two people have one day"
        for person, days in enumerate(self.free):
            if chosen[person] not in days:
                yield f"person {person} is not free on day {chosen[person]}"

    @classmethod
    def sample(cls, rng: Random, size: int) -> Self:
        days = rng.randint(1, min(size, 5))
        counts = [rng.randint(1, min(days, 2)) for _ in range(rng.randint(1, days))]
        return cls(days, tuple(tuple(rng.sample(range(days), count)) for count in counts))


class RotaToCongestion(Reduction[Rota, CongestionInstance]):
    """Everybody wants a free day to herself. With a post for each person, nobody will share."""

    source = Rota

    def unmet_promise(self, source: Rota) -> str | None:
        return None if source.free and all(source.free) else "all, and somebody, must have a day"

    def posts(self, source: Rota) -> int:
        return max(source.days, len(source.free))

    def liked(self, days: Sequence[int]) -> Iterable[int]:
        return sorted(set(days))

    def build(self, source: Rota) -> CongestionInstance:
        wishes = {}
        for person, days in enumerate(source.free):
            tie = [(gadget("day", day), 1) for day in self.liked(days)]
            wishes[gadget("person", person)] = [tie] if tie else []
        posts = [gadget("day", day) for day in range(self.posts(source))]
        return CongestionInstance(list(wishes), posts, wishes, question="cp")

    def forward(self, source: Rota, rota: Mapping[int, int]) -> dict[str, str]:
        return {gadget("person", person): gadget("day", day) for person, day in rota.items()}

    def backward(self, source: Rota, solution: Solution) -> dict[int, int]:
        day = {gadget("day", i): i for i in range(self.posts(source))}
        held = allocated(solution)
        return {person: day[held[gadget("person", person)]] for person in range(len(source.free))}


@faults.shown_by(Rota(2, ((0,), ())))
class PromiseForgetsTheBusy(RotaToCongestion):
    """The promise admits a person with no free day, who is then content with any."""

    def unmet_promise(self, source: Rota) -> str | None:
        return None if source.free else "there must be a person"


@faults.shown_by(Rota(2, ((0,), (0,), (1,), (1,))))
class NoSparePosts(RotaToCongestion):
    """Adds no posts when people outnumber days, so that even crowding is competitive."""

    def posts(self, source: Rota) -> int:
        return source.days


@faults.shown_by(Rota(2, ((1, 1),)))
class RepeatedDayListedTwice(RotaToCongestion):
    """Copies a repeated free day into a ranking, which the target refuses."""

    def liked(self, days: Sequence[int]) -> Iterable[int]:
        return days
