"""The instances on which the claims of CGW and CGW-S are tested."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, product
from random import Random

from envykit.problems import CongestionInstance
from envykit.problems.congestion import small_congestion
from envykit.problems.pair_ranking import PairRanking

#: The three lists of CGW Example 1.
EXAMPLE_1 = ("a1 b1~a2", "a1~b1 a2", "a1 a2 b1")


def written(posts: str, *lists: str) -> CongestionInstance:
    """Each list as in "a1 b1~a2": pairs best first, with ~ for a tie."""
    read = [[[(p[0], int(p[1:])) for p in tie.split("~")] for tie in row.split()] for row in lists]
    return CongestionInstance(range(1, len(lists) + 1), list(posts), dict(enumerate(read, 1)))


def small_cases(rng: Random, trials: int) -> Iterator[CongestionInstance]:
    """All strict profiles of up to three agents on two posts, then random ones."""
    for n in (1, 2, 3):
        orders = product("ab", repeat=n)
        lists = [
            " ".join(f"{p}{order[: i + 1].count(p)}" for i, p in enumerate(order))
            for order in orders
        ]
        yield from (written("ab", *rows) for rows in combinations_with_replacement(lists, n))
    yield from (small_congestion(rng, 4) for _ in range(trials))


def first_pairs(ranking: PairRanking, n: int, posts: Sequence[int]) -> list[tuple[int, int]]:
    """A list cut to n pairs, as CGW section 2 assumes. The order of `posts` breaks ties."""
    pairs = product(posts, range(1, n + 1))
    return sorted(pairs, key=lambda pair: ranking.rank(*pair))[:n]
