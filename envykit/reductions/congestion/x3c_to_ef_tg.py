"""CGW Theorem 3 and CGW-S Theorem 2. Dummies would envy a set post with one or two agents on it,
and keep element agents off the spare posts, so the occupied set posts are an exact cover.
"""

from __future__ import annotations

from collections import Counter
from random import Random
from typing import Any

from envykit.problems import (
    X3C,
    CongestionInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.congestion.common import (
    has_tie,
)
from envykit.reductions.erratum import Erratum

E5 = Erratum(
    "E5",
    "CGW Theorem 3, in the construction",
    "The q agents are missing from V; an element agent's run on b_2 ends at 3n + 4m - 8; and the "
    "last pair of a q agent names b_2.",
    "Include them; end at 3n + 4m - 9; name b_1.",
    refutable=False,
    grade="typo",
    result_stands=True,
    consequence="The paper's own table of maximum congestions has all three right, as has that of "
    "CGW-S. The theorem says envy-free where envykit says `ef-tg`, which is no slip: section 2 "
    "cuts every list to as many pairs as there are agents, so its assignments are top-guaranteed.",
)


class X3cToEfTgTies(Reduction[X3C, CongestionInstance]):
    name = "x3c-to-ef-tg-ties"
    citation = "CGW Theorem 3"
    source = "x3c"
    target = ("congestion", "ef-tg")
    promise = "each element in exactly three sets; the number of elements a multiple of 3"
    structure = "each agent lists as many pairs as there are agents"
    sizes = {"agents": "n + 4*m", "items": "m + 2"}
    errata: tuple[Erratum, ...] = (E5,)
    sample_size = 9
    trials = 16

    def unmet_promise(self, problem: X3C) -> str | None:
        if not problem.elements or len(problem.elements) % 3:
            return "the number of elements must be a positive multiple of 3"
        counts = Counter(element for members in problem.sets for element in members)
        odd = (e for e in problem.elements if counts[e] != 3)
        return next((f"element {e} is in {counts[e]} sets, not three" for e in odd), None)

    def levels(self, posts: list[str], top: int) -> list[Any]:
        """The posts at congestion 1, then at 2, and so on up to `top`."""
        return [[(post, d) for post in posts] for d in range(1, top + 1)]

    def build(self, problem: X3C) -> CongestionInstance:
        m = len(problem.sets)
        n, posts = len(problem.elements) + 4 * m, [gadget("a", j) for j in range(m)]
        lists = {}
        for e in problem.elements:
            own = [post for post, members in zip(posts, problem.sets, strict=True) if e in members]
            lists[gadget("v", e)] = [*self.levels(own, 3), ("b2", 1, n - 9)]
        for i in range(2 * m):
            lists[gadget("p", i)] = [*self.levels(posts, 2), ("b1", 1, n - 2 * m)]
            lists[gadget("q", i)] = [("b2", 1, 2 * m), ("b1", 1, n - 2 * m)]
        return CongestionInstance(list(lists), [*posts, "b1", "b2"], lists, question="ef-tg")

    def forward(self, problem: X3C, cover: Witness) -> dict[str, str]:
        post = {frozenset(members): gadget("a", j) for j, members in enumerate(problem.sets)}
        held = {gadget("v", e): post[frozenset(members)] for members in cover for e in members}
        for i in range(2 * len(problem.sets)):
            held |= {gadget("p", i): "b1", gadget("q", i): "b2"}
        return held

    def backward(self, problem: X3C, solution: Solution) -> Witness:
        used = {(solution.allocation or {})[gadget("v", e)] for e in problem.elements}
        return [list(members) for j, members in enumerate(problem.sets) if gadget("a", j) in used]

    def broken_structure(self, problem: X3C, target: CongestionInstance) -> str | None:
        is_full = all(ranking.length == len(target.agents) for ranking in target.rankings)
        return None if is_full else "a list has the wrong length"

    def sample(self, rng: Random, size: int) -> X3C:
        elements = range(1, 3 * rng.randint(1, max(1, size // 3)) + 1)
        while True:
            slots = rng.sample([*elements] * 3, 3 * len(elements))
            sets = [sorted(set(slots[i : i + 3])) for i in range(0, len(slots), 3)]
            if all(len(members) == 3 for members in sets):
                return X3C(elements, sets)


class X3cToEfTg(X3cToEfTgTies):
    name = "x3c-to-ef-tg"
    citation = "CGW-S Theorem 2"
    structure = "no ties"
    errata = ()

    def levels(self, posts: list[str], top: int) -> list[Any]:
        return [pair for tie in super().levels(posts, top) for pair in tie]

    def broken_structure(self, problem: X3C, target: CongestionInstance) -> str | None:
        return has_tie(target) or super().broken_structure(problem, target)


REDUCTIONS = (X3cToEfTgTies, X3cToEfTg)
