"""Tiny random instances with every quirk, for comparing a method or a claim with brute force."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import combinations, permutations
from random import Random
from typing import Any

from envykit.problems import (
    X3C,
    CongestionInstance,
    Formula,
    Graph,
    HouseInstance,
    NetworkInstance,
    Problem,
    SharingInstance,
)


def names(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _rankings(rng: Random, agents: list[str], items: list[str], strict: bool) -> dict[str, Any]:
    tie_chance = 0 if strict else rng.choice([0, 0.3, 0.7, 1])
    shortest = len(items) if strict else rng.choice([0, 1, len(items)])

    def ranking() -> list[list[str]]:
        tiers: list[list[str]] = []
        for item in rng.sample(items, rng.randint(shortest, len(items))):
            if not tiers or rng.random() >= tie_chance:
                tiers.append([])
            tiers[-1].append(item)
        return tiers

    return _with_types(rng, agents, ranking)


def _with_types(rng: Random, agents: list[str], draw: Callable[[], Any]) -> dict[str, Any]:
    """Half of the time, agents share a few lists, which exercises reasoning by type."""
    if rng.random() < 0.5:
        return {agent: draw() for agent in agents}
    pool = [draw() for _ in range(rng.randint(1, 3))]
    return {agent: rng.choice(pool) for agent in agents}


def small_house(rng: Random, most: int = 4, *, strict: bool = False) -> HouseInstance:
    agents = names("a", rng.randint(1, most))
    items = names("h", len(agents) + rng.randint(0, 2))
    unlisted = rng.choice(["tied", "tied", "in-order"])
    return HouseInstance(agents, items, _rankings(rng, agents, items, strict), unlisted=unlisted)


def small_binary_house(rng: Random, most: int = 4) -> HouseInstance:
    agents = names("a", rng.randint(1, most))
    items = names("h", len(agents) + rng.randint(0, 2))
    popular = rng.sample(items, rng.randint(1, len(items)))
    lists = _with_types(rng, agents, lambda: [[item for item in popular if rng.random() < 0.5]])
    return HouseInstance(agents, items, lists)


def small_network(rng: Random, most: int = 5, *, strict: bool = False) -> NetworkInstance:
    agents = names("a", rng.randint(1, most))
    missing = 0 if strict else rng.choice([0, 0, 0, 0, 1, 2])
    items = names("o", max(1, len(agents) - missing))
    directed, density = rng.random() < 0.3, rng.choice([0.2, 0.5, 0.8, 1])
    pairs = permutations(agents, 2) if directed else combinations(agents, 2)
    return NetworkInstance(
        agents,
        items,
        _rankings(rng, agents, items, strict),
        [pair for pair in pairs if rng.random() < density],
        directed=directed,
        unlisted=rng.choice(["tied", "tied", "in-order"]),
    )


def small_sharing(rng: Random, most: int = 6) -> SharingInstance:
    agents = names("a", rng.randint(1, most))
    items = names("r", rng.randint(1, min(len(agents), 4)))
    seats = (items * most)[: len(agents)]
    if rng.random() < 0.5:
        seats = items + [rng.choice(items) for _ in agents[len(items) :]]
    tenths = [Fraction(1, 10), Fraction(2, 10), Fraction(3, 10), Fraction(3, 2)]
    scales: list[list[Any]] = [[0], [0, 1], [0, 0, 1], [0, 1, 2, 3], [0, *tenths]]
    worths, likings = rng.choice(scales), rng.choice(scales)
    values = _with_types(rng, agents, lambda: {item: rng.choice(worths) for item in items})
    # Agents of one kind are liked alike, which exercises symmetry breaking.
    kinds = rng.choice([2, 3, 100])
    kind = {agent: rng.randrange(kinds) for agent in agents}
    present = sorted(set(kind.values()))
    liking = {(s, t): rng.choice(likings) for s in present for t in present}
    if rng.random() < 0.5:
        liking = {(s, t): liking[min(s, t), max(s, t)] for s, t in liking}
    externalities = {a: {b: liking[kind[a], kind[b]] for b in agents if b != a} for a in agents}
    capacities = {item: seats.count(item) for item in items}
    return SharingInstance(agents, items, capacities, values, externalities)


def small_congestion(rng: Random, most: int = 5) -> CongestionInstance:
    agents, posts = names("a", rng.randint(1, most)), names("p", rng.randint(1, 4))
    tie_chance, run_chance = rng.choice([0, 0, 0.4]), rng.choice([0, 0.5])
    shortest = rng.choice([0, len(agents)])

    def ranking() -> list[Any]:
        entries: list[Any] = []
        reached = dict.fromkeys(posts, 0)
        for _ in range(rng.randint(shortest, len(agents) + 1)):
            if rng.random() < tie_chance:
                tied = rng.sample(posts, rng.randint(1, len(posts)))
                reached |= {post: reached[post] + 1 for post in tied}
                entries.append([[post, reached[post]] for post in tied])
            else:
                post, length = rng.choice(posts), 1 + (rng.random() < run_chance)
                entries.append([post, reached[post] + 1, reached[post] + length])
                reached[post] += length
        return entries

    return CongestionInstance(agents, posts, _with_types(rng, agents, ranking))


def small_graph(rng: Random, question: str, most: int = 7) -> Graph:
    vertices, density = names("v", rng.randint(1, most)), rng.random()
    parts = 2 if question == "biclique" else rng.randint(1, 3)
    part = {vertex: rng.randrange(parts) for vertex in vertices}
    classes = [[v for v in vertices if part[v] == number] for number in range(parts)]
    edges = [pair for pair in combinations(vertices, 2) if rng.random() < density]
    if question == "multicolored-is":
        return Graph(vertices, edges, classes=classes, question=question)
    if question == "biclique":
        across = [(u, v) for u, v in edges if part[u] != part[v]]
        return Graph(vertices, across, rng.randint(0, 3), classes=classes, question=question)
    return Graph(vertices, edges, rng.randint(0, len(vertices) + 1), question=question)


def small_formula(rng: Random, most: int = 4) -> Formula:
    variables = rng.randint(1, most)
    clauses = [
        [rng.choice([-1, 1]) * rng.randint(1, variables) for _ in range(rng.randint(1, 3))]
        for _ in range(rng.randint(0, 4 * variables))
    ]
    return Formula(clauses, variables)


def small_x3c(rng: Random, most: int = 6) -> X3C:
    elements = names("e", rng.choice([3, most - 1, most, most]))
    return X3C(elements, [rng.sample(elements, 3) for _ in range(rng.randint(0, 8))])


def small_problem(rng: Random, model: str, question: str) -> Problem:
    """A tiny instance that asks `question`, with no bound."""
    if model == "graph":
        return small_graph(rng, question)
    if model == "network":
        most = 4 if question == "location-lef" else 5
        return small_network(rng, most, strict=question == "envy-degree").asking(question)
    makers: dict[str, Callable[[Random], Problem]] = {
        "house": small_house,
        "sharing": small_sharing,
        "congestion": small_congestion,
        "formula": small_formula,
        "x3c": small_x3c,
    }
    return makers[model](rng).asking(question)
