"""Binary preferences: what agents approve, and the cases that matchings settle."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from envykit.algorithms.matching import Matching
from envykit.definitions.checking import cost
from envykit.errors import InputError
from envykit.problems import Choice, HouseInstance
from envykit.problems.methods import Finding, optimum


def not_binary(instance: HouseInstance) -> str | None:
    lists = zip(instance.agents, instance.upper_tiers, strict=True)
    rich = (name for name, upper in lists if len(upper) > 1)
    return next((f"{name} has more than two levels of preference" for name in rich), None)


def approvals(instance: HouseInstance) -> list[tuple[int, ...]]:
    """An agent with a single tier approves everything if she listed it, and otherwise nothing."""
    pairs = zip(instance.tiers, instance.listed, strict=True)
    return [tiers[0] if len(tiers) > 1 or listed else () for tiers, listed in pairs]


def welfare(instance: HouseInstance, held: Sequence[int]) -> int:
    return sum(house in liked for house, liked in zip(held, approvals(instance), strict=True))


def completed(n: int, given: Mapping[int, int], houses: Iterable[int]) -> list[int]:
    """The agents without a house take the unused ones among `houses`."""
    taken = set(given.values())
    spare = (house for house in houses if house not in taken)
    return [given[agent] if agent in given else next(spare) for agent in range(n)]


def best_for_all(instance: HouseInstance, houses: Collection[int]) -> list[int]:
    """With exactly these houses, optimal for the three costs and for welfare (MMS Theorem 8.11).

    An unserved agent envies once per approved house, and the sets that can be served form a
    matroid, so serving those with the most approvals first is best by every measure.
    """
    usable = set(houses)
    liked = [[house for house in row if house in usable] for row in approvals(instance)]
    matching = Matching(liked.__getitem__)
    for agent in sorted(range(len(liked)), key=lambda agent: -len(liked[agent])):
        matching.augment(agent)
    return completed(len(liked), matching.held, houses)


def not_one_approval(instance: HouseInstance) -> str | None:
    is_few = not not_binary(instance) and all(len(row) <= 1 for row in approvals(instance))
    return None if is_few else "an agent approves more than one house"


def one_approval(instance: HouseInstance) -> Finding:
    """An occupied house leaves all but one of its fans envious, so occupy the least liked."""
    fans = Counter(house for row in approvals(instance) for house in row)
    by_fans = sorted(range(len(instance.items)), key=fans.__getitem__)
    return optimum(best_for_all(instance, by_fans[: len(instance.agents)]))


def not_two_fans(instance: HouseInstance) -> str | None:
    fans = Counter(house for row in approvals(instance) for house in row)
    crowded = (
        f"{instance.items[h]} has {count} approvals" for h, count in fans.items() if count > 2
    )
    return not_binary(instance) or next(crowded, None)


def two_fans(instance: HouseInstance) -> Finding:
    """Houses are edges between their fans. A component with a cycle can serve all its agents, and
    a tree all but one, so use the cyclic ones and then as few trees as possible."""
    import networkx as nx

    n, m, liked = len(instance.agents), len(instance.items), approvals(instance)
    graph = nx.empty_graph(n + m)
    graph.add_edges_from((agent, n + house) for agent, row in enumerate(liked) for house in row)
    parts = [
        ([v for v in c if v < n], [v - n for v in c if v >= n])
        for c in nx.connected_components(graph)
    ]
    parts.sort(key=lambda part: (len(part[1]) < len(part[0]), -len(part[1])))
    matching, pool = Matching(liked.__getitem__), list[int]()
    for agents, houses in parts:
        if len(pool) < n:
            pool += houses
            for agent in agents:
                matching.augment(agent)
    return optimum(completed(n, matching.held, pool))


def price_of_fairness(instance: HouseInstance, question: str = "envious") -> Fraction | float:
    """The best welfare over the best welfare among allocations of least cost (MMS section 8).

    Infinite where only the former is positive. Tries every set of occupied houses.

    Args:
        instance: A house instance with binary preferences. Welfare is the number of agents who
            hold a house that they approve.
        question: The cost: "envious", "max-envy" or "total-envy".

    Nobody envies here only if x, which all approve, stays empty:

    >>> approved = {"ann": [["x", "y"]], "bo": [["x"]], "cy": [["x"]]}
    >>> price_of_fairness(HouseInstance(["ann", "bo", "cy"], ["x", "y", "v", "w"], approved))
    Fraction(2, 1)
    """
    if not isinstance(instance, HouseInstance) or not_binary(instance):
        raise InputError("the price of fairness needs a house instance with binary preferences")
    if instance.is_constrained:
        raise InputError(
            "the price of fairness cannot respect fixed or forbidden holdings", "fixed"
        )
    posed = instance.replace(question=question, bound=None)
    if not posed.is_cost:
        raise InputError("the price of fairness needs a cost question", "question")
    occupied = combinations(range(len(posed.items)), len(posed.agents))
    allocations = (best_for_all(posed, houses) for houses in occupied)
    outcomes = {(cost(posed, Choice(held)) or 0, -welfare(posed, held)) for held in allocations}
    best, fair = max(-loss for _, loss in outcomes), -min(outcomes)[1]
    return Fraction(best, fair) if fair else math.inf if best else Fraction(1)
