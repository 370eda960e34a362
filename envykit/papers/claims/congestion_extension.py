"""CGW Construction 1, which gives each empty post a dummy agent, and what is said of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from envykit.papers.claims.claim import Claim, Showcase, all_or_none, given
from envykit.papers.claims.congestion_cases import EXAMPLE_1, small_cases, written
from envykit.problems import CongestionInstance
from envykit.reductions.erratum import Erratum
from envykit.solving.answering import solve
from envykit.solving.counting import solutions

CGW_1 = Erratum(
    "CGW-1",
    "CGW Construction 1 and Lemma 1",
    "The number k of empty posts starts at max(0, n - m).",
    "It starts at max(0, m - n).",
    grade="typo",
    result_stands=True,
    consequence="The paper's Algorithm 1 has the right range, and the authors have already "
    "corrected the lemma: it is Lemma 3 of CGW-S.",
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
    instance = written("abc", *lists)
    original = [sorted((s.allocation or {}).values()) for s in solutions(instance, "cp")]
    extended = [s.allocation or {} for s in solutions(_extended(instance, 1))]
    is_alone = all([a for a, post in held.items() if post == "2"] == ["u0"] for held in extended)
    return (
        bool(original and extended)
        and is_alone
        and all(posts == list("aabb") for posts in original)
    )


def _observation_1(instance: CongestionInstance) -> bool | None:
    n, m = len(instance.agents), len(instance.items)

    def is_as_observed(k: int, held: Mapping[str, str]) -> bool:
        loads = Counter(held.values())
        dummies = [f"u{dummy}" for dummy in range(k)]
        posts = [held[f"v{agent}"] for agent in range(n)]
        return (
            (held["p1"], held["p2"]) == ("b1", "b2")
            and all(loads[held[agent]] == 1 for agent in ("p1", "p2", *dummies))
            and all(instance.rankings[a].rank(int(p), loads[p]) < n for a, p in enumerate(posts))
        )

    return all_or_none(
        is_as_observed(k, solution.allocation or {})
        for k in range(max(0, m - n), m)
        for solution in solutions(_extended(instance, k))
    )


CLAIMS = (
    Claim(
        "cgw-observation-1",
        "CGW Observation 1",
        "In a competitive assignment of an extension, p_1 is alone on b_1, p_2 on b_2 and each "
        "dummy on an original post, and the original agents hold acceptable original posts.",
        small_cases,
        _observation_1,
    ),
    Claim(
        "cgw-lemma-1",
        "CGW Lemma 1",
        "A competitive assignment exists exactly if some extension has one with no empty post.",
        small_cases,
        partial(_extension_is_faithful, 1),
    ),
    Claim(
        "cgw-lemma-1-as-printed",
        "CGW Lemma 1",
        "The same, with k from max(0, n - m).",
        small_cases,
        partial(_extension_is_faithful, -1),
        CGW_1,
        Showcase(
            written("ab", *EXAMPLE_1),
            "The paper's own Example 1 has a competitive assignment, with no empty post. With "
            "n = 3 and m = 2 the printed range allows only k = 1, and that extension has none.",
            _extended(written("ab", *EXAMPLE_1), 1),
        ),
    ),
    Claim(
        "cgws-example-b.1",
        "CGW-S Example B.1",
        "The third post stays empty, or takes the dummy.",
        given(("a1 b1 c1~a2~b2", "b1 a1 c1~a2~b2", "b1 a1 c1~a2~b2", "a1~b1 a2~b2 c1")),
        _example_b1,
    ),
)
