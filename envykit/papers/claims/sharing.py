"""The examples and propositions of GLL (resource sharing)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, product
from random import Random

from envykit.algorithms.sharing.dorm_pairs import not_dorms
from envykit.certificates.proving import proves_no
from envykit.definitions.sharing import below_share, envy, pareto_envy, proportional_share
from envykit.papers.claims.claim import Claim, Showcase, all_or_none, given
from envykit.problems import Choice, SharingInstance
from envykit.problems.sharing import small_sharing
from envykit.problems.validation import Number
from envykit.reductions.erratum import Erratum

Table = Mapping[int, Mapping[int, int]]


def _instance(capacities: Sequence[int], values: Table, liking: Table) -> SharingInstance:
    """The tables count from 0; the names count from 1, as in the paper."""

    def named(table: Table) -> Table:
        return {i + 1: {j + 1: worth for j, worth in row.items()} for i, row in table.items()}

    agents, resources = range(1, sum(capacities) + 1), dict(enumerate(capacities, 1))
    return SharingInstance(
        agents, list(resources), resources, named(values), named(liking), question="pef"
    )


def _dorms(
    size: int, values: Sequence[Sequence[int]], circles: Iterable[Iterable[int]]
) -> SharingInstance:
    liking: dict[int, dict[int, int]] = {agent: {} for agent in range(len(values))}
    for circle in circles:
        for a, b in combinations(circle, 2):
            liking[a][b] = liking[b][a] = 1
    return _instance(
        [size] * len(values[0]), {a: dict(enumerate(v)) for a, v in enumerate(values)}, liking
    )


def _in_order(instance: SharingInstance) -> Choice:
    return next(instance.candidates())


def _mates(instance: SharingInstance, choice: Choice, agent: int) -> Number:
    held = choice.picks
    return sum(worth for b, worth in instance.externality[agent].items() if held[b] == held[agent])


def _utility(instance: SharingInstance, choice: Choice, agent: int) -> Number:
    return instance.value[agent].get(choice.picks[agent], 0) + _mates(instance, choice, agent)


def _first_agents_ratio(instance: SharingInstance) -> Fraction | None:
    """Her utility over her share when the resources are filled in order, if that is envy-free."""
    choice = _in_order(instance)
    return (
        None
        if any(envy(instance, choice))
        else _utility(instance, choice, 0) / proportional_share(instance, 0)
    )


def _example_5_2(worth: int) -> bool:
    instance = _instance([3, 1], {}, {0: {3: worth}})
    return _first_agents_ratio(instance) == 0 and proportional_share(instance, 0) == Fraction(
        worth, 3
    )


def _example_5_4(c: int) -> bool:
    """The ratio falls towards 1 - 1/c from above."""
    gaps = []
    for m in (2, 4, 8, 16):
        first = (c - 1) * m * m + 1
        liking = {b: 1 if b < first else m * m for b in range(1, first + c * (m - 1))}
        gaps.append(
            (_first_agents_ratio(_instance([first] + [c] * (m - 1), {}, {0: liking})) or 0)
            - Fraction(c - 1, c)
        )
    return gaps == sorted(gaps, reverse=True) and 0 <= gaps[-1] < Fraction(1, 16)


def _example_5_6(case: tuple[int, int]) -> bool:
    c, m = case
    n = c * m
    instance = _instance([c] * m, {0: {0: c - 1}}, {0: dict.fromkeys(range(c, n), 1)})
    return _first_agents_ratio(instance) == Fraction(n * n - n, n * n - c)


def _is_pareto_proportional(
    instance: SharingInstance, choice: Choice, agent: int, as_printed: bool = False
) -> bool:
    """The repaired first condition implies the printed one, and differs only for odd m."""
    n, m, value = len(instance.agents), len(instance.items), instance.value[agent]
    better = sum(value.get(r, 0) > value.get(choice.picks[agent], 0) for r in range(m))
    share = Fraction((instance.capacity[0] - 1) * len(instance.externality[agent]), max(n - 1, 1))
    is_high = 2 * (m - better) >= m if as_printed else better < m // 2
    # The paper rounds a half up, which `round` does not.
    return is_high or _mates(instance, choice, agent) >= math.floor(share + Fraction(1, 2))


def _is_pef_but_misses_both(agent: int, instance: SharingInstance, *, as_printed: bool) -> bool:
    """With the dorms filled in order, she meets neither condition of Proposition 5.7."""
    choice = _in_order(instance)
    is_pef = not any(pareto_envy(instance, choice))
    return is_pef and not _is_pareto_proportional(instance, choice, agent, as_printed)


def _all_want_the_first_dorm(case: tuple[int, int]) -> bool:
    c, m = case
    return not _envy_free(_dorms(c, [[1] + [0] * (m - 1)] * (c * m), []))


def _is_prop_but_not_ef(first_values: Sequence[int]) -> bool:
    instance = _dorms(1, [first_values, [1, 1, 1], [1, 1, 1]], [])
    choice = _in_order(instance)
    envious = {complaint.agent for complaint in envy(instance, choice)}
    return envious == {"1"} and not any(below_share(instance, choice))


def _dorm_cases(rng: Random, trials: int) -> Iterator[SharingInstance]:
    pairs = list(combinations(range(4), 2))
    for kept in product((0, 1), repeat=len(pairs)):
        yield _dorms(
            2, [[1, 0]] * 4, [pair for pair, keep in zip(pairs, kept, strict=True) if keep]
        )
    for _ in range(trials):
        c, m = rng.choice([(2, 3), (3, 2), (4, 2)])
        density = rng.random()
        values = [[rng.randint(0, 3) for _ in range(m)] for _ in range(c * m)]
        yield _dorms(
            c, values, [p for p in combinations(range(c * m), 2) if rng.random() < density]
        )


def _all_cases(rng: Random, trials: int) -> Iterator[SharingInstance]:
    yield from _dorm_cases(rng, 0)
    yield from (small_sharing(rng) for _ in range(3 * trials))


def _envy_free(instance: SharingInstance) -> list[Choice]:
    return [choice for choice in instance.candidates() if not any(envy(instance, choice))]


def _approximates(instance: SharingInstance, denominator: int) -> bool | None:
    return all_or_none(
        [
            _utility(instance, choice, agent)
            >= (1 - Fraction(1, denominator)) * proportional_share(instance, agent)
            for choice in (_envy_free(instance) if min(instance.capacity) >= 2 else ())
            for agent in range(len(instance.agents))
        ]
    )


def _proposition_5_7(instance: SharingInstance) -> bool | None:
    if not_dorms(instance) or 2 not in (instance.capacity[0], len(instance.items)):
        return None
    fair = (choice for choice in instance.candidates() if not any(pareto_envy(instance, choice)))
    agents = range(len(instance.agents))
    return all_or_none(
        [_is_pareto_proportional(instance, choice, a) for choice in fair for a in agents]
    )


def _has_no_pef(case: tuple[int, list[list[int]], list[list[int]]]) -> bool | None:
    return proves_no(_dorms(*case))


_EXAMPLE_5_8 = _dorms(3, [[1, 2, 3]] * 9, [[0, 1, 2, 3], [4, 5], [6, 7, 8]])
_FIVE_DORMS_OF_FOUR = _dorms(4, [[1, 2, 3, 4, 5]] * 20, [[0, 1, 2, 3, 4]])

GLL_1 = Erratum(
    "GLL-1",
    "GLL Example 5.8",
    "Agent 4 is said to miss condition 1 of Proposition 5.7, as she lacks her top dorm. But hers "
    "is at least as good as two of the three, which meets the condition as stated.",
    "Read condition 1 as asking for one of her top floor(m/2) dorms. Or keep it, and take five "
    "dorms of four that everyone values alike, with five mutual friends: four in the worst dorm, "
    "and one in the next.",
    grade="example",
    result_stands=True,
    consequence="Only the example is affected. Proposition 5.7 holds under both readings, and "
    "under both it fails for some larger dorms, which is the example's point.",
)

CLAIMS = (
    Claim(
        "gll-example-3.4",
        "GLL Example 3.4",
        "Two dorms of five with no PEF assignment, by checked proof.",
        given((5, [[1, 0]] * 7 + [[0, 1]] * 3, [[0, 1, 2, 3, 4], *([i, i + 5] for i in range(5))])),
        _has_no_pef,
    ),
    Claim(
        "gll-example-4.7",
        "GLL Example 4.7",
        "Three dorms of three with no PEF assignment, by checked proof.",
        given((3, [[1, 2, 3]] * 9, [[i, i + 1] for i in (0, 2, 4, 6)])),
        _has_no_pef,
    ),
    Claim(
        "gll-example-5.2",
        "GLL Example 5.2",
        "With a capacity of one, EF gives no part of the share.",
        given(1, 1000),
        _example_5_2,
    ),
    Claim(
        "gll-example-5.4",
        "GLL Example 5.4",
        "The ratio 1 - 1/c is approached.",
        given(2, 3),
        _example_5_4,
    ),
    Claim(
        "gll-example-5.6",
        "GLL Example 5.6",
        "An EF assignment gives (n^2 - n)/(n^2 - c) of the share.",
        given(*product((2, 3, 4), (2, 3, 5))),
        _example_5_6,
    ),
    Claim(
        "gll-example-5.8",
        "GLL Example 5.8",
        "With c = m = 3, PEF can give an agent neither her top dorm nor her share of friends.",
        given(_EXAMPLE_5_8),
        partial(_is_pef_but_misses_both, 3, as_printed=False),
    ),
    Claim(
        "gll-example-5.8-as-printed",
        "GLL Example 5.8",
        "The example's agent 4 misses both conditions of Proposition 5.7 as they are stated.",
        given(_EXAMPLE_5_8),
        partial(_is_pef_but_misses_both, 3, as_printed=True),
        GLL_1,
        Showcase(
            _EXAMPLE_5_8,
            "The paper's own example, with the dorms filled in order. Agent 4 is in dorm 2, which "
            "is as good as dorms 1 and 2, and condition 1 asks for only 3/2 such dorms.",
        ),
    ),
    Claim(
        "gll-example-5.8-repaired",
        "GLL Example 5.8, repaired",
        "With c = 4 and m = 5, PEF can miss both conditions of Proposition 5.7 as they are stated.",
        given(_FIVE_DORMS_OF_FOUR),
        partial(_is_pef_but_misses_both, 4, as_printed=True),
    ),
    Claim(
        "gll-no-ef",
        "GLL section 3",
        "Without externalities, if all prefer the first of several dorms, no assignment is EF.",
        given((1, 2), (2, 2), (2, 3), (3, 2)),
        _all_want_the_first_dorm,
    ),
    Claim(
        "gll-prop-not-ef",
        "GLL section 5.1",
        "Three agents in single rooms have an assignment that is PROP, but not EF for agent 1.",
        given((1, 0, 2)),
        _is_prop_but_not_ef,
    ),
    Claim(
        "gll-ef-implies-pef",
        "GLL section 3",
        "Every EF assignment is PEF.",
        _all_cases,
        lambda i: all_or_none([not any(pareto_envy(i, c)) for c in _envy_free(i)]),
    ),
    Claim(
        "gll-proposition-5.3",
        "GLL Proposition 5.3",
        "With capacities of two or more, EF gives 1 - 1/c_min of the share.",
        _all_cases,
        lambda i: _approximates(i, min(i.capacity)),
    ),
    Claim(
        "gll-proposition-5.5",
        "GLL Proposition 5.5",
        "With equal such capacities, EF gives 1 - 1/n of the share.",
        _all_cases,
        lambda i: _approximates(i, len(i.agents)) if len(set(i.capacity)) == 1 else None,
    ),
    Claim(
        "gll-proposition-5.7",
        "GLL Proposition 5.7",
        "In dorms with c = 2 or m = 2, PEF gives a top-half dorm or the rounded share of friends.",
        _dorm_cases,
        _proposition_5_7,
    ),
)
