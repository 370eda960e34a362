"""The house model's members of the portfolio, and the features that decide their shares."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from envykit.algorithms.house.keep_or_empty import by_keep_or_empty
from envykit.algorithms.house.local_search import by_local_search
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


def _turns(instance: HouseInstance) -> _Turns:
    question, agents = instance.question, len(instance.agents)
    # Asked about one bound, SAT needs no help in finding which bound to ask about.
    little = 0.2 if instance.bound is None else 0.05
    sat_first = _Turns(linear=(little, 0.3), local=(little, 0.1))
    if agents < _FEW_AGENTS:
        return sat_first
    wished = instance.upper_tiers
    tiers, wishes = sum(map(len, wished)), sum(map(len, chain.from_iterable(wished)))
    if wishes > 1.5 * tiers or 2 * len(set(wished)) <= agents:
        # Many ties or many identical agents, and SAT counts what is alike.
        return sat_first
    spare = len(instance.items) - agents
    is_roomy = 2 * spare > agents
    if is_roomy and 2 * wishes > spare * agents:
        # On long lists, a little emptiness in every house hides all envy from a linear program.
        return _Turns(linear=(0.25, 1), local=(1 if question == "envious" else 3, 0.03), keep=8)
    if agents < _MANY_AGENTS and (is_roomy or question != "total-envy"):
        # The cost is small, so SAT has little to count.
        return sat_first if question == "max-envy" else _Turns(linear=(1, 0.2), local=(0.25, 0.1))
    if question == "total-envy":
        return _Turns(linear=(50, 0), local=(10, 0.3))
    if question == "envious":
        return _Turns(linear=(10, 0), local=(3, 0.02))
    # The least max-envy is mostly the bound that a matching gives, and local search reaches it.
    # Its head start counts from the end of SAT's first turn, whose work grows with the pairs.
    return _Turns(linear=(3, 0.15 + 3e-6 * agents * len(instance.items)), local=(2, 0))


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
        respects_constraints=True,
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
        respects_constraints=True,
    ),
)
