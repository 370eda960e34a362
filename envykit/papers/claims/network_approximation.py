"""The approximation ratios of BEY section 4, and the lemmas behind them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction

from envykit.algorithms.network.independent_set import serve_first
from envykit.definitions.checking import cost
from envykit.papers.claims.claim import Claim
from envykit.papers.claims.network_cases import (
    allocations,
    envious_agents,
    general,
    networks,
    subsets,
    within_the_model,
)
from envykit.problems import Choice, NetworkInstance
from envykit.solving.answering import solve


def _independent_sets(instance: NetworkInstance) -> Iterator[tuple[int, ...]]:
    for group in subsets(range(len(instance.agents))):
        if not any(u in group and v in group for u, v in instance.links):
            yield group


def _most_envy_free(instance: NetworkInstance) -> int:
    fewest = min(len(envious_agents(instance, picks)) for picks in allocations(instance))
    return len(instance.agents) - fewest


def _lemma_2(instance: NetworkInstance) -> bool | None:
    if len(set(instance.ranks)) > 1:
        return None
    return _most_envy_free(instance) == max(map(len, _independent_sets(instance)))


def _random_non_envy(n: int) -> Fraction:
    return 1 - Fraction(n + 1, 6 * (n - 1))


def _lemma_3(instance: NetworkInstance) -> bool | None:
    if not instance.links:
        return None
    posed = instance.asking("envy-degree")
    degrees = [posed.non_envy(cost(posed, Choice(picks)) or 0) for picks in allocations(posed)]
    return sum(degrees, Fraction()) / len(degrees) == _random_non_envy(len(posed.agents))


def _lemma_3_closed_form(formula: str) -> bool:
    import sympy

    n, gap = sympy.symbols("n gap")
    # Of the n(n - 1) ordered pairs of ranks, n - gap are `gap` apart in the envious direction.
    mean_gap = sympy.summation(gap * (n - gap), (gap, 1, n - 1)) / (n * (n - 1))
    expected = 1 - mean_gap / (n - 1)
    is_equal = sympy.simplify(expected - sympy.sympify(formula)) == 0
    return bool(is_equal and sympy.limit(expected, n, sympy.oo) == sympy.Rational(5, 6))


def _proposition_1(instance: NetworkInstance) -> bool:
    """The set's own agents being envy-free gives the ratio, as no optimum exceeds n."""
    return all(
        envious_agents(instance, serve_first(instance, group)).isdisjoint(
            instance.agents[agent] for agent in group
        )
        for group in _independent_sets(instance)
    )


def _is_within_factor(instance: NetworkInstance, factor: int) -> bool:
    envious = solve(instance, "envious", method="independent-set").value
    assert envious is not None
    return (len(instance.agents) - envious) * factor >= _most_envy_free(instance)


def _proposition_2(instance: NetworkInstance) -> bool:
    return _is_within_factor(instance, max(map(len, instance.neighbours)) + 1)


def _proposition_4(instance: NetworkInstance) -> bool | None:
    import networkx as nx

    return _is_within_factor(instance, 2) if nx.is_bipartite(nx.Graph(instance.links)) else None


def _proposition_5(instance: NetworkInstance) -> bool | None:
    if not instance.links:
        return None
    reached = solve(instance, "envy-degree", method="derandomised").non_envy
    return reached is not None and reached >= _random_non_envy(len(instance.agents))


def _ratio_with(instance: NetworkInstance, independent: Sequence[int], most: int) -> Fraction:
    """What Algorithm 1 reaches with this set, as a share of the `most` envy-free agents."""
    envious = envious_agents(instance, serve_first(instance, independent))
    return Fraction(len(instance.agents) - len(envious), most)


def _partitions(instance: NetworkInstance) -> list[list[list[int]]]:
    """Every way to split the agents into independent sets."""
    partitions: list[list[list[int]]] = [[]]
    for agent, seen in enumerate(instance.neighbours):
        partitions = [
            [*parts[:i], [*part, agent], *parts[i + 1 :]]
            for parts in partitions
            for i, part in enumerate([*parts, []])
            if set(part).isdisjoint(seen)
        ]
    return partitions


def _k_partite(instance: NetworkInstance) -> bool:
    most = _most_envy_free(instance)
    return all(
        _ratio_with(instance, max(parts, key=len), most) >= Fraction(1, len(parts))
        for parts in _partitions(instance)
    )


def _outside_a_cover(instance: NetworkInstance) -> bool:
    n, most = len(instance.agents), _most_envy_free(instance)
    return all(
        _ratio_with(instance, [a for a in range(n) if a not in cover], most)
        >= 1 - Fraction(len(cover), n)
        for cover in subsets(range(n))
        if all(u in cover or v in cover for u, v in instance.links)
    )


CLAIMS = (
    general(
        "Lemma 2",
        "With one ranking for all, the most envy-free agents form a largest independent set.",
        _lemma_2,
    ),
    general(
        "Lemma 3",
        "The mean non-envy over all allocations is 1 - (n + 1)/(6(n - 1)).",
        _lemma_3,
    ),
    Claim(
        "bey-lemma-3-closed-form",
        "BEY Lemma 3",
        "For every n, the sum in the proof gives 1 - (n + 1)/(6(n - 1)), which tends to 5/6.",
        lambda rng, count: ["1 - (n + 1) / (6 * (n - 1))"],
        _lemma_3_closed_form,
    ),
    general(
        "Proposition 1",
        "Algorithm 1 leaves its independent set I envy-free, so it is |I|/n-approximate.",
        _proposition_1,
    ),
    general(
        "Proposition 2",
        "With a greedy independent set, Algorithm 1 is 1/(max degree + 1)-approximate.",
        _proposition_2,
    ),
    general(
        "Proposition 4",
        "In a bipartite network, Algorithm 1 is 1/2-approximate.",
        _proposition_4,
    ),
    general(
        "Proposition 5",
        "Algorithm 2 reaches non-envy at least 1 - (n + 1)/(6(n - 1)), which is 5/6 - o(1).",
        _proposition_5,
    ),
    Claim(
        "bey-k-partite",
        "BEY section 4.1",
        "Given a partition into k independent sets, Algorithm 1 with the largest is "
        "1/k-approximate.",
        networks,
        within_the_model(_k_partite),
    ),
    Claim(
        "bey-vertex-cover",
        "BEY section 4.1",
        "Given a vertex cover of k agents, Algorithm 1 with the others is (1 - k/n)-approximate.",
        networks,
        within_the_model(_outside_a_cover),
    ),
)
