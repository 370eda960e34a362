"""The introduction's example, the kernel and the windows of MMS (house allocation)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import combinations_with_replacement, product
from random import Random

from envykit.algorithms.house.binary import (
    approvals,
    best_for_all,
    not_binary,
)
from envykit.algorithms.house.kernel import kernel_of
from envykit.definitions.checking import check_solution, cost
from envykit.papers.claims.claim import Claim, Showcase, given
from envykit.papers.claims.house_cases import COSTS, approving, binary_cases, least
from envykit.problems import Choice, HouseInstance
from envykit.reductions.erratum import Erratum

MMS_1 = Erratum(
    "MMS-1",
    "MMS Theorem 4.1",
    "The algorithm tries the first m - n windows of n consecutive houses.",
    "There are m - n + 1, and the last can be the only best one.",
    grade="algorithm",
    result_stands=True,
    consequence="A count is one short. The claim that some window is optimal is true, and the "
    "algorithm is polynomial with one window more.",
)


def _introduction(rankings: list[str]) -> bool:
    instance = HouseInstance(
        list("abcd"), list("1234"), dict(zip("abcd", map(list, rankings), strict=True))
    )
    first, second = (
        [check_solution(instance, dict(zip("abcd", held, strict=True)), q).value for q in COSTS]
        for held in ("1423", "1234")
    )
    return (first, second, [least(instance, q) for q in COSTS]) == (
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
        least(instance, q) == (least(kernel.instance(instance), q) if kernel.agents else 0)
        for q in COSTS
    )


def _prefix_cases(rng: Random, trials: int) -> Iterator[HouseInstance]:
    for n, spare in product(range(2, 7), (1, 2)):
        for lengths in combinations_with_replacement(range(1, n), n):
            yield approving(n + spare, [list(range(length)) for length in lengths])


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
    return least(instance, "envious") in {
        cost(posed, Choice(best_for_all(posed, w))) for w in windows
    }


_NESTED = ([0], [0], [0, 1], [0, 1])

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
        binary_cases,
        _kernel_is_small,
    ),
    Claim(
        "mms-kernel-safety",
        "MMS Theorems 4.15, 5.11",
        "The kernel keeps all three least costs.",
        binary_cases,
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
        Showcase(
            approving(5, _NESTED),
            "Of four agents, two approve house 1 and two approve houses 1 and 2; there are five "
            "houses, and no reduction rule applies. The only window tried is houses 1 to 4, where "
            "two agents or more are envious. With houses 2 to 5, only one is.",
            approving(4, _NESTED).asking("envious", 1),
        ),
    ),
)
