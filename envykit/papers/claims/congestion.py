"""The examples and lemmas of CGW and CGW-S (congested assignment)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import combinations_with_replacement, count, product
from random import Random
from typing import Any

from envykit.algorithms.congestion.competitive import with_pinned_agents
from envykit.algorithms.congestion.vectors import best_for_vector
from envykit.definitions import congestion as checkers
from envykit.definitions.checking import cost
from envykit.papers.claims.claim import Claim, drawn, given
from envykit.problems import Choice, CongestionInstance
from envykit.problems.congestion import small_congestion
from envykit.reductions.erratum import Erratum
from envykit.solving.answering import solve
from envykit.solving.counting import solutions

CGW_1 = Erratum(
    "CGW-1",
    "CGW Construction 1 and Lemma 1",
    "The number k of empty posts starts at max(0, n - m).",
    "It starts at max(0, m - n), as in Algorithm 1.",
)
CGW_2 = Erratum(
    "CGW-2",
    "CGW-S Theorem 4, the XP algorithm",
    "Any competitive assignment after replacing the guessed agents is returned, though nothing "
    "makes those agents top-guaranteed.",
    "Skip a guess whose assignment is not top-guaranteed.",
)


def _instance(posts: str, *lists: str) -> CongestionInstance:
    """Each list as in "a1 b1~a2": pairs best first, with ~ for a tie."""
    read = [[[(p[0], int(p[1:])) for p in tie.split("~")] for tie in row.split()] for row in lists]
    return CongestionInstance(range(1, len(lists) + 1), list(posts), dict(enumerate(read, 1)))


def _small_cases(rng: Random, trials: int) -> Iterator[CongestionInstance]:
    """All strict profiles of up to three agents on two posts, then random ones."""
    for n in (1, 2, 3):
        orders = product("ab", repeat=n)
        lists = [
            " ".join(f"{p}{order[: i + 1].count(p)}" for i, p in enumerate(order))
            for order in orders
        ]
        yield from (_instance("ab", *rows) for rows in combinations_with_replacement(lists, n))
    yield from (small_congestion(rng, 4) for _ in range(trials))


def _properties(instance: CongestionInstance, choice: Choice) -> set[str]:
    tests = {
        "CP": checkers.dissatisfaction,
        "EF": checkers.envy,
        "NS": checkers.deviations,
        "TG": checkers.outside_top,
    }
    loads, posts = Counter(choice.picks), range(len(instance.items))
    is_wasteful = any(
        not loads[post] and ranking.rank(post, 1) < ranking.rank(own, loads[own])
        for ranking, own in zip(instance.rankings, choice.picks, strict=True)
        for post in posts
    )
    held = {name for name, complaints in tests.items() if not any(complaints(instance, choice))}
    return held if is_wasteful else held | {"NW"}


def _example_1(lists: tuple[str, ...]) -> bool:
    first, second = (
        _properties(_instance("ab", *lists), Choice(c)) for c in ((1, 0, 0), (0, 1, 0))
    )
    return first & {"NS", "CP", "EF"} == {"NS"} and second >= {"NS", "CP", "EF"}


def _example_2(common: str) -> bool:
    instance = _instance("ab", common, common)
    return solve(instance, "cp", method="brute").answer == "no" and "EF" in _properties(
        instance, Choice((1, 1))
    )


def _extended(instance: CongestionInstance, k: int) -> CongestionInstance:
    """Construction 1. A competitive assignment never reaches beyond an agent's top n pairs."""
    n, m = len(instance.agents), len(instance.items)
    lists: dict[str, list[Any]] = {}
    for agent, ranking in enumerate(instance.rankings):
        tiers: dict[int, list[tuple[int, int]]] = {}
        for post in range(m):
            for d in range(1, ranking.better_than(post, n) + 1):
                tiers.setdefault(ranking.rank(post, d), []).append((post, d))
        lists[f"v{agent}"] = [*(tiers[rank] for rank in sorted(tiers)), ("b1", 1, k + 2)]
    for dummy in range(k):
        lists[f"u{dummy}"] = [[(post, 1) for post in range(m)], ("b1", 1, max(1, k + n - m + 2))]
    lists["p1"] = [("b1", 1), ("b2", 1, k + n + 1)]
    lists["p2"] = [("b2", 1), ("b1", 1, k + n + 1)]
    return CongestionInstance(list(lists), [*range(m), "b1", "b2"], lists, question="cp")


def _extension_is_faithful(sign: int, instance: CongestionInstance) -> bool:
    n, m = len(instance.agents), len(instance.items)
    fills_every_post = any(
        len(set((solution.allocation or {}).values())) == m + 2
        for k in range(max(0, sign * (m - n)), m)
        for solution in solutions(_extended(instance, k))
    )
    return fills_every_post == (solve(instance, "cp", method="brute").answer == "yes")


def _example_b1(lists: tuple[str, ...]) -> bool:
    """Every competitive assignment leaves c empty, and the extension puts its dummy there alone."""
    instance = _instance("abc", *lists)
    original = [sorted((s.allocation or {}).values()) for s in solutions(instance, "cp")]
    extended = [s.allocation or {} for s in solutions(_extended(instance, 1))]
    is_alone = all([a for a, post in held.items() if post == "2"] == ["u0"] for held in extended)
    return (
        bool(original and extended)
        and is_alone
        and all(posts == list("aabb") for posts in original)
    )


def _implications(instance: CongestionInstance) -> bool:
    found = (_properties(instance, choice) for choice in instance.candidates())
    return all(
        ("CP" not in p or p >= {"EF", "NS"}) and ("NS" not in p or p >= {"TG", "NW"}) for p in found
    )


def _separation(case: str) -> bool | None:
    """Some assignment has the properties before the slash and lacks the one after it."""
    present, _, absent = case.partition("/")
    found = (
        _properties(i, choice) for i in _small_cases(Random(0), 200) for choice in i.candidates()
    )
    return any(p >= set(present.split()) and absent not in p for p in found) or None


def _best_for_each_vector(instance: CongestionInstance) -> bool:
    for posed in map(instance.asking, ("unsatisfied", "unsatisfied-tg")):
        costs: dict[tuple[int, ...], list[int | None]] = {}
        for choice in posed.candidates():
            loads = tuple(choice.picks.count(post) for post in range(len(posed.items)))
            costs.setdefault(loads, []).append(cost(posed, choice))
        for loads, values in costs.items():
            least = min((value for value in values if value is not None), default=None)
            if cost(posed, Choice(best_for_vector(posed, loads))) != least:
                return False
    return True


def _guessing_alone_is_enough(instance: CongestionInstance) -> bool:
    first = next(t for t in count() if next(with_pinned_agents(instance, t), None) is not None)
    return first == solve(instance, "unsatisfied-tg", method="sat").value


_SEPARATIONS = (
    "EF/CP",
    "NS/CP",
    "TG NW/NS",
    "EF/NS",
    "NS/EF",
    "EF/TG",
    "TG/EF",
    "EF/NW",
    "NW/EF",
    "TG/NW",
    "NW/TG",
)

CLAIMS = (
    Claim(
        "cgw-example-1",
        "CGW Example 1",
        "Of two Nash-stable assignments, one is competitive.",
        given(("a1 b1~a2", "a1~b1 a2", "a1 a2 b1")),
        _example_1,
    ),
    Claim(
        "cgw-example-2",
        "CGW Example 2",
        "An envy-free assignment, but no competitive one.",
        given("a1 b1 b2"),
        _example_2,
    ),
    Claim(
        "cgw-lemma-1",
        "CGW Lemma 1",
        "A competitive assignment exists exactly if some extension has one with no empty post.",
        _small_cases,
        partial(_extension_is_faithful, 1),
    ),
    Claim(
        "cgw-lemma-1-as-printed",
        "CGW Lemma 1",
        "The same, with k from max(0, n - m).",
        _small_cases,
        partial(_extension_is_faithful, -1),
        CGW_1,
    ),
    Claim(
        "cgws-example-b.1",
        "CGW-S Example B.1",
        "The third post stays empty, or takes the dummy.",
        given(("a1 b1 c1~a2~b2", "b1 a1 c1~a2~b2", "b1 a1 c1~a2~b2", "a1~b1 a2~b2 c1")),
        _example_b1,
    ),
    Claim(
        "cgws-lemma-1",
        "CGW-S Lemma 1",
        "CP implies EF and NS; NS implies TG and non-wastefulness.",
        _small_cases,
        _implications,
    ),
    *(
        Claim(
            f"cgws-lemma-1-{case.lower().replace(' ', '-').replace('/', '-not-')}",
            "CGW-S Lemma 1",
            f"{case.replace(' ', ' with ').replace('/', ' does not imply ')}.",
            given(case),
            _separation,
        )
        for case in _SEPARATIONS
    ),
    Claim(
        "cgws-lemma-2",
        "CGW-S Lemma 2",
        "A matching gives the fewest unsatisfied for a congestion vector.",
        _small_cases,
        _best_for_each_vector,
    ),
    Claim(
        "cgws-theorem-4-as-printed",
        "CGW-S Theorem 4",
        "The first guess that succeeds has the least cost among top-guaranteed assignments.",
        drawn(partial(small_congestion, most=6), 20),
        _guessing_alone_is_enough,
        CGW_2,
    ),
)
