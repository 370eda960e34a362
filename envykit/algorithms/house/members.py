"""The house model's members of the portfolio, and the features that decide their shares."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from envykit.algorithms.house.keep_or_empty import by_keep_or_empty
from envykit.algorithms.house.local_search import by_local_search
from envykit.algorithms.house.wishes import wished_tiers
from envykit.problems import HouseInstance
from envykit.problems.methods import Finding, Known, Method

_COSTS = ("envious", "max-envy", "total-envy")
#: With fewer, SAT is done before HiGHS has been imported.
_FEW_AGENTS = 16
#: With this many, SAT drowns in counting even where the cost is small.
_MANY_AGENTS = 60


class _Turns(NamedTuple):
    """Each member's share and delay, as `Method` defines them."""

    linear: tuple[float, float]
    local: tuple[float, float]
    keep: float = 0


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


def _turns(instance: HouseInstance) -> _Turns:
    question, agents = instance.question, len(instance.agents)
    if agents < _FEW_AGENTS or not _is_varied(instance):
        return _Turns(linear=(0.25, 0.3), local=(0.25, 0.1))
    if _is_roomy(instance):
        return _Turns(linear=(0.25, 1), local=(1 if question == "envious" else 3, 0.03), keep=8)
    if question == "total-envy":
        return _Turns(linear=(50, 0), local=(25, 0.15))
    if agents < _MANY_AGENTS:
        return _Turns(linear=(1, 0.2), local=(0.25, 0.1))
    if question == "envious":
        return _Turns(linear=(10, 0), local=(6, 0.02))
    # The least max-envy is mostly the bound that a matching gives, and local search reaches it.
    return _Turns(linear=(3, agents / 3000), local=(2, 0))


MEMBERS = (
    Method(
        "linear",
        "house",
        _COSTS,
        "any instance",
        "exponential",
        "branch and bound on HiGHS, with bounds recomputed in integers",
        _by_linear_programs,
        share=lambda instance: _turns(instance).linear[0],
        delay=lambda instance: _turns(instance).linear[1],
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
        share=lambda instance: _turns(instance).keep,
        delay=lambda instance: 0.002,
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
        share=lambda instance: _turns(instance).local[0],
        delay=lambda instance: _turns(instance).local[1],
        run_with=by_local_search,
    ),
)
