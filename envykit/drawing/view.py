"""A problem with what is known of it, and the choice of the part to show."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import Generic, TypeVar

from envykit.definitions import Complaint, Verdict, check_solution
from envykit.problems import Choice, Problem, Solution

P = TypeVar("P", bound=Problem, covariant=True)
T = TypeVar("T", bound=Hashable)

#: More boxes of one kind than this cannot be read on a page.
MOST_SHOWN = 30
_MOST_OF_A_ROLE, _MOST_BLAMED = 6, 80


@dataclass(frozen=True)
class View(Generic[P]):
    problem: P
    solution: Solution | None = None
    #: As `explain` gives them.
    blame: Sequence[str] | None = None
    possible: Mapping[str, Sequence[str]] | None = None
    #: Show everything, however large.
    is_whole: bool = False

    @cached_property
    def verdict(self) -> Verdict | None:
        """Who is envious comes from the question's checker, never from a result's own word."""
        return None if self.solution is None else check_solution(self.problem, self.solution)

    @cached_property
    def choice(self) -> Choice | None:
        return None if self.solution is None else self.problem.to_choice(self.solution)

    @property
    def complaints(self) -> list[Complaint]:
        """Those that are some agent's."""
        every = () if self.verdict is None else self.verdict.complaints
        return [complaint for complaint in every if complaint.agent is not None]

    def part_of(
        self, every: Sequence[T], wanted: Iterable[T] = (), most: int = MOST_SHOWN
    ) -> list[T]:
        """All if they are few; otherwise the first of `wanted`, in the order of `every`."""
        if self.is_whole or len(every) <= MOST_SHOWN:
            return list(every)
        kept = set(islice(dict.fromkeys(wanted), most))
        return [each for each in every if each in kept] or list(every[:MOST_SHOWN])

    def agents_shown(
        self, agents: Sequence[str], around: Mapping[str, Iterable[str]] | None = None
    ) -> tuple[list[str], list[str]]:
        """With a line for the legend if some are left out. `around` gives their neighbours."""
        around, complaints = around or {}, self.complaints
        forced = [agent for agent, items in (self.possible or {}).items() if len(items) == 1]
        wanted: Iterable[str]
        most = max(MOST_SHOWN, min(len(self.blame or ()), _MOST_BLAMED))
        if self.blame:
            wanted, which = self.blame, "the blamed"
            near = {*self.blame, *(other for x in self.blame for other in around.get(x, ()))}
            if len(self.blame) < len(near) <= most:
                wanted, which = near, "the blamed and their neighbours"
        elif complaints:
            # Each with one whom she envies, before anybody's second.
            pairs = (x for c in complaints for x in (str(c.agent), *c.envied[:1]))
            wanted = chain(pairs, *(c.envied for c in complaints))
            which = "those with a complaint, and whom they envy"
        elif forced:
            wanted, which = forced, "those who must hold one item"
        elif roles := by_role(agents):
            rounds = islice(zip_longest(*roles.values()), _MOST_OF_A_ROLE)
            wanted, which = (
                (x for each in rounds for x in each if x is not None),
                "the first of each role",
            )
        else:
            wanted, which = (
                spreading(agents, around),
                "the first" + " and those near" * bool(around),
            )
        wanted = list(dict.fromkeys(wanted))
        shown = self.part_of(agents, wanted, most)
        if len(shown) < len(wanted):
            which = f"some of {which}"
        return shown, [f"{line}: {which}" for line in left_out(shown, agents, "agents")]


def left_out(shown: Sequence[object], every: Sequence[object], noun: str) -> list[str]:
    return [f"Showing {len(shown)} of {len(every):,} {noun}"] if len(shown) < len(every) else []


def spreading(names: Sequence[str], around: Mapping[str, Iterable[str]]) -> list[str]:
    """Enough of the names to fill a picture, breadth first, so that they hang together."""
    order: dict[str, None] = {}
    for start in names:
        queue = [start]
        for name in queue:
            if name not in order and len(order) < MOST_SHOWN:
                order[name] = None
                queue += around.get(name, ())
    return list(order)


def by_role(agents: Sequence[str]) -> dict[str, list[str]]:
    """The agents under the roles that `gadget` named them for; empty unless there are several."""
    roles: dict[str, list[str]] = {}
    for agent in agents:
        match = re.fullmatch(r"([^\[]+)\[.*\]", agent, re.DOTALL)
        roles.setdefault(match[1] if match else "", []).append(agent)
    return roles if len(roles) > 1 else {}
