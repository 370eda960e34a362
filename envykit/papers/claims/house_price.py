"""The results of MMS section 8, on the price of fairness."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from random import Random

from envykit.algorithms.house.binary import (
    approvals,
    best_for_all,
    not_binary,
    price_of_fairness,
    welfare,
)
from envykit.definitions.checking import cost
from envykit.papers.claims.claim import Claim, Showcase, given
from envykit.papers.claims.house_cases import COSTS, approving, binary_cases, least
from envykit.problems import Choice, HouseInstance
from envykit.reductions.erratum import Erratum

MMS_2 = Erratum(
    "MMS-2",
    "MMS Theorem 8.15, the lower bound in its proof, and Table 6",
    "The family with 2n agents is said to have a price of fairness of half the number of agents. "
    "Its price is (n + 2)/2, about a quarter of them.",
    "Keep the three blocks of houses, but take N >= 6 agents and blocks of N - 3. The price is "
    "then (N - 1)/2.",
    grade="proof step",
    result_stands=True,
    consequence="Only a constant is affected. The theorem says that the price is linear, which the "
    "printed family shows too. The repair comes within 1/2 of the bound in Table 6, and no "
    "normalised instance in which every house is approved does better.",
)


def _welfares(posed: HouseInstance) -> tuple[int, int]:
    """The best welfare, and the best among allocations of least cost.

    By brute force, since `price_of_fairness` itself rests on Theorem 8.11.
    """
    outcomes = {(cost(posed, c) or 0, -welfare(posed, c.picks)) for c in posed.candidates()}
    return max(-loss for _, loss in outcomes), -min(outcomes)[1]


def _price_is_at_most(bound: Fraction | int, instance: HouseInstance) -> bool:
    welfares = (_welfares(instance.asking(question)) for question in COSTS)
    return all(best <= bound * fair for best, fair in welfares)


def _has_no_price(instance: HouseInstance) -> bool:
    return _price_is_at_most(1, instance)


def _is_square_binary(instance: HouseInstance) -> bool:
    return len(instance.agents) == len(instance.items) and not not_binary(instance)


def _one_allocation_is_best(instance: HouseInstance) -> bool | None:
    if not _is_square_binary(instance):
        return None
    held = best_for_all(instance, range(len(instance.items)))
    most = max(welfare(instance, choice.picks) for choice in instance.candidates())
    is_fairest = all(cost(instance.asking(q), Choice(held)) == least(instance, q) for q in COSTS)
    return is_fairest and welfare(instance, held) == most


def _doubly_normalised_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    for n, m, each in ((2, 4, 2), (3, 6, 2), (3, 6, 4), (4, 6, 3)):
        for _ in range(trials // 20 + 1):
            order = rng.sample(range(m), m)
            yield approving(m, [[order[(a * each + i) % m] for i in range(each)] for a in range(n)])


def _doubly_normalised(instance: HouseInstance) -> bool | None:
    liked = approvals(instance)
    fans = Counter(house for row in liked for house in row)
    is_even = len(set(map(len, liked))) == len({fans[h] for h in range(len(instance.items))}) == 1
    is_premise = (
        is_even and bool(fans) and len(instance.items) > len(liked) and not not_binary(instance)
    )
    return _has_no_price(instance) if is_premise else None


def _three_blocks(agents: int, block: int) -> HouseInstance:
    """Two agents have a block of houses each to themselves, and all the others want the third."""
    first, second, third = (range(i * block, (i + 1) * block) for i in range(3))
    return approving(3 * block, [first, second, *[third] * (agents - 2)])


def _prices(instance: HouseInstance) -> set[Fraction | float]:
    return {price_of_fairness(instance, question) for question in COSTS}


def _normalised_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    """All with three agents and four houses, then a few more, as brute force is slow."""
    for each in (2, 3):
        profiles = combinations_with_replacement(combinations(range(4), each), 3)
        yield from (approving(4, liked) for liked in profiles)
    for _ in range(trials // 5):
        n, m = rng.choice([(2, 4), (3, 6), (4, 5), (4, 6), (5, 6)])
        # Two agents approve all houses between them. The rest crowd one set, which costs welfare.
        each = rng.randint((m + 1) // 2, m - 1)
        crowded = rng.sample(range(m), each)
        yield approving(m, [range(each), range(m - each, m), *[crowded] * (n - 2)])


def _is_normalised_without_dummies(instance: HouseInstance) -> bool:
    """A dummy house is one that nobody approves. With n of them, the price can be infinite."""
    liked, m = approvals(instance), len(instance.items)
    return (
        not not_binary(instance)
        and m > len(liked)
        and len(set(map(len, liked))) == 1
        and len(set().union(*liked)) == m
    )


def _upper_bound(instance: HouseInstance) -> bool | None:
    if not _is_normalised_without_dummies(instance):
        return None
    return _price_is_at_most(len(instance.agents), instance)


def _repair_is_tight(instance: HouseInstance) -> bool | None:
    """Why: if N occupied houses can serve only one agent, she approves them all, and so everybody
    approves N houses and can be served. So the fair welfare is 2 or more. And a welfare of N leaves
    nobody envious, so where there is a price the best welfare is N - 1 or less."""
    n = len(instance.agents)
    if n < 3 or not _is_normalised_without_dummies(instance):
        return None
    return _price_is_at_most(Fraction(n - 1, 2), instance)


def _graphs(rng: Random, trials: int) -> Iterator[list[tuple[int, int]]]:
    """Edge lists: all on four vertices, then random ones on seven."""
    pairs = list(combinations(range(4), 2))
    yield from (
        list(edges) for size in range(len(pairs) + 1) for edges in combinations(pairs, size)
    )
    for _ in range(trials):
        yield rng.sample(list(combinations(range(7), 2)), rng.randint(3, 12))


def _proposition_8_2(edges: list[tuple[int, int]]) -> bool:
    saturated: set[frozenset[int]] = {frozenset()}
    for edge in edges:
        saturated |= {ends.union(edge) for ends in saturated if ends.isdisjoint(edge)}
    most = max(map(len, saturated))
    by_maximum = [ends for ends in saturated if len(ends) == most]
    return all(any(ends <= larger for larger in by_maximum) for ends in saturated)


CLAIMS = (
    Claim(
        "mms-proposition-8.2",
        "MMS Proposition 8.2",
        "Vertices that some matching saturates are saturated by some maximum matching.",
        _graphs,
        _proposition_8_2,
    ),
    Claim(
        "mms-theorem-8.10",
        "MMS Theorem 8.10",
        "With m = n and binary values the price of fairness is 1.",
        binary_cases,
        lambda instance: _has_no_price(instance) if _is_square_binary(instance) else None,
    ),
    Claim(
        "mms-theorem-8.11",
        "MMS Theorem 8.11",
        "There, one allocation is best for all three costs and for welfare.",
        binary_cases,
        _one_allocation_is_best,
    ),
    Claim(
        "mms-corollary-8.14",
        "MMS Corollary 8.14",
        "With doubly normalised binary values the price of fairness is 1.",
        _doubly_normalised_cases,
        _doubly_normalised,
    ),
    Claim(
        "mms-theorem-8.15",
        "MMS Theorem 8.15",
        "The family with 2n agents has price (n + 2)/2.",
        given(3, 4),
        lambda n: _prices(_three_blocks(2 * n, n)) == {Fraction(n + 2, 2)},
    ),
    Claim(
        "mms-theorem-8.15-as-printed",
        "MMS Theorem 8.15",
        "The price of that family is at least half the number of agents.",
        given(_three_blocks(6, 3), _three_blocks(8, 4)),
        lambda family: 2 * min(_prices(family)) >= len(family.agents),
        MMS_2,
        Showcase(
            _three_blocks(8, 4),
            "The paper's own family at n = 4 has eight agents. The best welfare is 6, and the best "
            "without envy is 2, so the price is 3 and not 4.",
        ),
    ),
    Claim(
        "mms-theorem-8.15-repaired",
        "MMS Theorem 8.15, repaired",
        "With N >= 6 agents and blocks of N - 3 houses, the price is (N - 1)/2.",
        given(6, 7),
        lambda n: _prices(_three_blocks(n, n - 3)) == {Fraction(n - 1, 2)},
    ),
    Claim(
        "mms-theorem-8.15-tight",
        "MMS Theorem 8.15, repaired",
        "With N >= 3 agents, normalised binary values and every house approved, the price is at "
        "most (N - 1)/2. This bound is not the paper's.",
        _normalised_cases,
        _repair_is_tight,
    ),
    Claim(
        "mms-theorem-8.15-upper-bound",
        "MMS Theorem 8.15",
        "With normalised binary values and, as the proof assumes, every house approved, the price "
        "is at most the number of agents.",
        _normalised_cases,
        _upper_bound,
    ),
)
