"""Guessing each agent's pair among her top n (CGW-S Theorems 3 and 5, for the parameter n).

The number of guesses depends on n alone, however many posts there are. Without ties an agent has
n pairs to choose from, as in the paper. The paper breaks a tie at the end of her list, whereas here
all of it is top-guaranteed, and it may span every post. `top_pairs` cuts it down without losing an
optimum, to fewer than n^2 + n pairs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from envykit.definitions.checking import cost
from envykit.problems import Choice, CongestionInstance
from envykit.problems.methods import IMPOSSIBLE, Finding, Method

#: A post and its congestion.
Pair = tuple[int, int]


def top_pairs(instance: CongestionInstance) -> list[list[Pair]]:
    """Per agent, the top-guaranteed pairs that are worth guessing, best first.

    A post is contested if somebody ranks it above the last of her top pairs. Any other post can
    hold only one top-guaranteed agent, and tempts none, whether it is empty or not. So one such
    post is as good as another to an agent who accepts both, and among any n of them one is free.
    """
    n = len(instance.agents)
    lists, contested = [], set[int]()
    for ranking in instance.rankings:
        entries = ranking.top_entries(n)
        runs = (run for entry in entries for run in entry)
        pairs = [(post, d) for post, first, last in runs for d in range(first, last + 1)]
        tied_last = len(entries[-1])
        contested.update(post for post, _ in pairs[:-tied_last])
        lists.append(pairs)
    return [
        [pair for pair in pairs if pair[0] in contested]
        + [pair for pair in pairs if pair[0] not in contested][:n]
        for pairs in lists
    ]


def _valid_guesses(options: Sequence[Sequence[Pair]]) -> Iterator[list[int]]:
    """Each agent's post, for every guess in which exactly d agents choose each chosen (post, d)."""
    n = len(options)
    guesses: list[tuple[Pair, ...]] = [()]
    while guesses:
        guess = guesses.pop()
        takers, congestion = Counter(guess), dict(guess)
        # No post has too many takers, so with n agents on at most n seats, none has too few.
        if sum(congestion.values()) > n:
            continue
        if len(guess) == n:
            yield [post for post, _ in guess]
            continue
        for post, d in reversed(options[len(guess)]):
            if congestion.get(post, d) == d and takers[post, d] < d:
                guesses.append((*guess, (post, d)))


def _search(instance: CongestionInstance) -> Iterator[Finding]:
    least: int | None = None
    for choice in map(Choice, _valid_guesses(top_pairs(instance))):
        value = cost(instance, choice)
        if value is not None and (least is None or value < least):
            least = value
            yield Finding(choice)
    yield IMPOSSIBLE if least is None else Finding(lower_bound=least)


TOP_PAIRS = Method(
    "top-pairs",
    "congestion",
    ("ef-tg", "unsatisfied-tg"),
    "any instance",
    "n^n times a polynomial; n^(2n) with ties",
    "CGW-S Theorems 3 and 5",
    _search,
)
