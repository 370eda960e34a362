"""The house model's members of the portfolio, and the features that decide their shares."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.algorithms.house.keep_or_empty import by_keep_or_empty
from envykit.algorithms.house.local_search import by_local_search
from envykit.algorithms.house.wishes import wished_tiers
from envykit.problems import HouseInstance
from envykit.problems.methods import Finding, Known, Method

_COSTS = ("envious", "max-envy", "total-envy")
#: Importing HiGHS takes about this long.
_IMPORT = 0.1


def _by_linear_programs(instance: HouseInstance, known: Known | None = None) -> Iterator[Finding]:
    from envykit.algorithms.house.linear import by_linear_programs

    return by_linear_programs(instance, known)


def _mean_wishes(instance: HouseInstance) -> float:
    wishes = sum(sum(map(len, tiers)) for tiers in wished_tiers(instance))
    return wishes / max(1, len(instance.agents))


def _is_varied(instance: HouseInstance) -> bool:
    """Few ties and few identical agents. Otherwise SAT, which counts what is alike, does best."""
    tiers = sum(map(len, wished_tiers(instance)))
    has_few_ties = 1.5 * tiers >= _mean_wishes(instance) * len(instance.agents)
    return has_few_ties and 2 * len(set(instance.listed)) > len(instance.agents)


def _is_roomy(instance: HouseInstance) -> bool:
    """Long lists and many spare houses, so that a little emptiness everywhere hides all envy."""
    spare = len(instance.items) - len(instance.agents)
    return 2 * spare > len(instance.agents) and 2 * _mean_wishes(instance) > spare


def _suits_linear_programs(instance: HouseInstance) -> bool:
    return len(instance.agents) >= 16 and _is_varied(instance) and not _is_roomy(instance)


def _linear_share(instance: HouseInstance) -> float:
    if not _suits_linear_programs(instance):
        return 0.25
    return 8 if instance.question == "total-envy" else 3


def _linear_delay(instance: HouseInstance) -> float:
    if not _suits_linear_programs(instance):
        return 3 * _IMPORT
    return 0 if instance.question == "total-envy" or len(instance.agents) > 60 else _IMPORT


MEMBERS = (
    Method(
        "linear",
        "house",
        _COSTS,
        "any instance",
        "exponential",
        "branch and bound on HiGHS, with bounds recomputed in integers",
        _by_linear_programs,
        share=_linear_share,
        delay=_linear_delay,
        run_with=_by_linear_programs,
    ),
    Method(
        "keep-or-empty",
        "house",
        ("envious",),
        "any instance",
        "exponential",
        "branching on contested houses and Hall sets",
        by_keep_or_empty,
        share=lambda instance: 8 if _is_roomy(instance) and _is_varied(instance) else 0,
        delay=lambda instance: 0.005,
        run_with=by_keep_or_empty,
    ),
    Method(
        "local-search",
        "house",
        _COSTS,
        "any instance; gives an allocation, and proves no bound",
        "a matching a move",
        "greedy start and local search",
        by_local_search,
        share=lambda instance: 0.5,
        delay=lambda instance: 0.1,
        run_with=by_local_search,
    ),
)
