"""The examples and lemmas of CGW and CGW-S (congested assignment) on the notions
themselves. Those on the competitive algorithm are in `congestion_extension` and `congestion_flows`.
"""

from __future__ import annotations

from collections import Counter
from functools import partial
from itertools import count, permutations
from random import Random

from envykit.algorithms.congestion.competitive import with_pinned_agents
from envykit.algorithms.congestion.vectors import best_for_vector
from envykit.definitions import congestion as checkers
from envykit.definitions.checking import cost
from envykit.papers.claims.claim import Claim, Showcase, drawn, given
from envykit.papers.claims.congestion_cases import EXAMPLE_1, first_pairs, small_cases, written
from envykit.problems import Choice, CongestionInstance
from envykit.problems.congestion import small_congestion
from envykit.reductions.erratum import Erratum
from envykit.solving.answering import solve

CGW_2 = Erratum(
    "CGW-2",
    "CGW-S Theorem 4, the XP algorithm",
    "Any competitive assignment after replacing the guessed agents is returned, though nothing "
    "makes those agents top-guaranteed.",
    "Skip a guess whose assignment is not top-guaranteed.",
    grade="algorithm",
    result_stands=True,
    consequence="The most substantial of these findings, since the printed algorithm can report "
    "too low an optimum. The repair loses no solution, because Algorithm 1 finds the least "
    "congestions that a guess allows. It adds one check a guess, so the problem is still in XP.",
)
_TWO_RIVALS = written("ab", "a1 b1 a2", "a1 b1 a2", "b1 b2 b3")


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
    first, second = (_properties(written("ab", *lists), Choice(c)) for c in ((1, 0, 0), (0, 1, 0)))
    return first & {"NS", "CP", "EF"} == {"NS"} and second >= {"NS", "CP", "EF"}


def _example_2(common: str) -> bool:
    instance = written("ab", common, common)
    return solve(instance, "cp", method="brute").answer == "no" and "EF" in _properties(
        instance, Choice((1, 1))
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
        _properties(i, choice) for i in small_cases(Random(0), 200) for choice in i.candidates()
    )
    return any(p >= set(present.split()) and absent not in p for p in found) or None


def _observation_2(instance: CongestionInstance) -> bool:
    """A post's maximum congestion is the highest that it has among an agent's first n pairs."""
    n = len(instance.agents)
    for ranking in instance.rankings:
        for tie_breaking in permutations(range(len(instance.items))):
            pairs = first_pairs(ranking, n, tie_breaking)
            maxima = (max((d for p, d in pairs if p == post), default=0) for post in tie_breaking)
            if sum(maxima) != n:
                return False
    return True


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
        given(EXAMPLE_1),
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
        "cgws-lemma-1",
        "CGW-S Lemma 1",
        "CP implies EF and NS; NS implies TG and non-wastefulness.",
        small_cases,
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
        "cgws-observation-2",
        "CGW-S Observation 2",
        "However ties are broken, an agent's maximum congestions add up to n.",
        small_cases,
        _observation_2,
    ),
    Claim(
        "cgws-lemma-2",
        "CGW-S Lemma 2",
        "A matching gives the fewest unsatisfied for a congestion vector.",
        small_cases,
        _best_for_each_vector,
    ),
    Claim(
        "cgws-theorem-4-as-printed",
        "CGW-S Theorem 4",
        "The first guess that succeeds has the least cost among top-guaranteed assignments.",
        drawn(partial(small_congestion, most=6), 20),
        _guessing_alone_is_enough,
        CGW_2,
        Showcase(
            _TWO_RIVALS,
            "Agents 1 and 2 rank (a,1), (b,1), (a,2), and agent 3 ranks (b,1), (b,2), (b,3). The "
            "only top-guaranteed assignment puts 1 and 2 on a, where both are unsatisfied, so the "
            "optimum is 2. The printed algorithm gives 1: it guesses that one of them goes to b, "
            "and leaves her with (b,2), which is not among her top three pairs.",
            _TWO_RIVALS.asking("unsatisfied-tg", 1),
        ),
    ),
)
