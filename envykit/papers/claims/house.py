"""The example, kernel and price-of-fairness results of MMS (house allocation)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from itertools import combinations_with_replacement, product
from random import Random

from envykit.algorithms.house.binary import (
    approvals,
    best_for_all,
    not_binary,
    price_of_fairness,
    welfare,
)
from envykit.algorithms.house.kernel import kernel_of
from envykit.definitions.checking import check_solution, cost
from envykit.papers.claims.claim import Claim, given
from envykit.problems import Choice, HouseInstance
from envykit.problems.house import small_binary_house
from envykit.reductions.erratum import Erratum
from envykit.solving.answering import solve

COSTS = ("envious", "max-envy", "total-envy")

MMS_1 = Erratum(
    "MMS-1",
    "MMS Theorem 4.1",
    "The algorithm tries the first m - n windows of n consecutive houses.",
    "There are m - n + 1, and the last can be the only best one.",
)
MMS_2 = Erratum(
    "MMS-2",
    "MMS Theorem 8.15, lower bound",
    "The family with 2n agents is said to have a price of fairness of half the number of agents.",
    "Its price is (n + 2)/2, about a quarter of the agents. The price is still linear.",
)


def _approving(m: int, liked: list[list[int]]) -> HouseInstance:
    return HouseInstance(range(len(liked)), range(m), {a: [row] for a, row in enumerate(liked)})


def _least(instance: HouseInstance, question: str) -> int | None:
    return solve(instance, question, method="sat").value


def _binary_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    for n, m in ((1, 1), (2, 2), (2, 3), (3, 3)):
        rows = [[h for h in range(m) if bits[h]] for bits in product((0, 1), repeat=m)]
        yield from (_approving(m, list(liked)) for liked in combinations_with_replacement(rows, n))
    yield from (small_binary_house(rng, 5) for _ in range(trials))


def _introduction(rankings: list[str]) -> bool:
    instance = HouseInstance(
        list("abcd"), list("1234"), dict(zip("abcd", map(list, rankings), strict=True))
    )
    first, second = (
        [check_solution(instance, dict(zip("abcd", held, strict=True)), q).value for q in COSTS]
        for held in ("1423", "1234")
    )
    return (first, second, [_least(instance, q) for q in COSTS]) == (
        [1, 3, 3],
        [3, 1, 3],
        [1, 1, 3],
    )


def _kernel_is_small(instance: HouseInstance) -> bool | None:
    if not_binary(instance) or not (kernel := kernel_of(instance)).agents:
        return None
    return len(kernel.houses) <= 2 * (len(kernel.agents) - 1)


def _kernel_is_safe(instance: HouseInstance) -> bool | None:
    if not_binary(instance):
        return None
    kernel = kernel_of(instance)
    return all(
        _least(instance, q) == (_least(kernel.instance(instance), q) if kernel.agents else 0)
        for q in COSTS
    )


def _prefix_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    for n, spare in product(range(2, 7), (1, 2)):
        for lengths in combinations_with_replacement(range(1, n), n):
            yield _approving(n + spare, [list(range(length)) for length in lengths])


def _windows_suffice(extra: int, instance: HouseInstance) -> bool | None:
    n, m, liked = len(instance.agents), len(instance.items), approvals(instance)
    if (
        not_binary(instance)
        or m == n
        or any(not row or row != tuple(range(len(row))) for row in liked)
    ):
        return None
    if len(kernel_of(instance).agents) < n:
        return None
    posed, windows = instance.asking("envious"), (range(i, i + n) for i in range(m - n + extra))
    return _least(instance, "envious") in {
        cost(posed, Choice(best_for_all(posed, w))) for w in windows
    }


def _has_no_price(instance: HouseInstance) -> bool:
    """By brute force, since `price_of_fairness` itself rests on Theorem 8.11."""
    for posed in map(instance.asking, COSTS):
        outcomes = {(cost(posed, c) or 0, -welfare(posed, c.picks)) for c in posed.candidates()}
        if min(outcomes)[1] != min(loss for _, loss in outcomes):
            return False
    return True


def _is_square_binary(instance: HouseInstance) -> bool:
    return len(instance.agents) == len(instance.items) and not not_binary(instance)


def _one_allocation_is_best(instance: HouseInstance) -> bool | None:
    if not _is_square_binary(instance):
        return None
    held = best_for_all(instance, range(len(instance.items)))
    most = max(welfare(instance, choice.picks) for choice in instance.candidates())
    is_fairest = all(cost(instance.asking(q), Choice(held)) == _least(instance, q) for q in COSTS)
    return is_fairest and welfare(instance, held) == most


def _doubly_normalised_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    for n, m, each in ((2, 4, 2), (3, 6, 2), (3, 6, 4), (4, 6, 3)):
        for _ in range(trials // 20 + 1):
            order = rng.sample(range(m), m)
            yield _approving(
                m, [[order[(a * each + i) % m] for i in range(each)] for a in range(n)]
            )


def _doubly_normalised(instance: HouseInstance) -> bool | None:
    liked = approvals(instance)
    fans = Counter(house for row in liked for house in row)
    is_even = len(set(map(len, liked))) == len({fans[h] for h in range(len(instance.items))}) == 1
    is_premise = (
        is_even and bool(fans) and len(instance.items) > len(liked) and not not_binary(instance)
    )
    return _has_no_price(instance) if is_premise else None


def _family_prices(n: int) -> set[Fraction | float]:
    first, second, third = (list(range(i * n, (i + 1) * n)) for i in range(3))
    family = _approving(3 * n, [first, second, *[third] * (2 * n - 2)])
    return {price_of_fairness(family, question) for question in COSTS}


CLAIMS = (
    Claim(
        "mms-introduction",
        "MMS section 1",
        "The three costs have different optimal allocations.",
        given(["1234", "1234", "2341", "3412"]),
        _introduction,
    ),
    Claim(
        "mms-kernel-size",
        "MMS section 3",
        "A kernel of n agents has at most 2(n - 1) houses.",
        _binary_cases,
        _kernel_is_small,
    ),
    Claim(
        "mms-kernel-safety",
        "MMS Theorems 4.15, 5.11",
        "The kernel keeps all three least costs.",
        _binary_cases,
        _kernel_is_safe,
    ),
    Claim(
        "mms-theorem-4.1",
        "MMS Theorem 4.1",
        "In a left-extremal kernel one of the m - n + 1 windows is optimal.",
        _prefix_cases,
        partial(_windows_suffice, 1),
    ),
    Claim(
        "mms-theorem-4.1-as-printed",
        "MMS Theorem 4.1",
        "One of the first m - n windows is optimal.",
        _prefix_cases,
        partial(_windows_suffice, 0),
        MMS_1,
    ),
    Claim(
        "mms-theorem-8.10",
        "MMS Theorem 8.10",
        "With m = n and binary values the price of fairness is 1.",
        _binary_cases,
        lambda instance: _has_no_price(instance) if _is_square_binary(instance) else None,
    ),
    Claim(
        "mms-theorem-8.11",
        "MMS Theorem 8.11",
        "There, one allocation is best for all three costs and for welfare.",
        _binary_cases,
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
        lambda n: _family_prices(n) == {Fraction(n + 2, 2)},
    ),
    Claim(
        "mms-theorem-8.15-as-printed",
        "MMS Theorem 8.15",
        "Its price is at least half the number of agents.",
        given(3, 4),
        lambda n: min(_family_prices(n)) >= n,
        MMS_2,
    ),
)
