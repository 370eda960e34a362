"""The examples, observations, lemmas and ratios of BEY (local envy-freeness).

The paper assumes strict rankings and an undirected network; other instances miss every premise.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, pairwise, permutations, product
from random import Random
from typing import TypeVar

from envykit.algorithms.network.independent_set import serve_first
from envykit.definitions.checking import check_solution, cost
from envykit.definitions.ranked import local_envy
from envykit.papers.claims.claim import Claim
from envykit.problems import Choice, NetworkInstance, Solution
from envykit.problems.network import small_network
from envykit.problems.sampling import names
from envykit.reductions.erratum import Erratum
from envykit.reductions.network.newcomers import E4
from envykit.solving.answering import solve

T = TypeVar("T")
Picks = tuple[int, ...]
Cases = Callable[[Random, int], Iterator[NetworkInstance]]
Test = Callable[[NetworkInstance], bool | None]


def _on_a_line(order: str, rankings: Sequence[Sequence[str]]) -> NetworkInstance:
    """Agents 1, 2, ... with these rankings, standing in `order`."""
    agents = names("", len(rankings))
    preferences = {agent: list(ranking) for agent, ranking in zip(agents, rankings, strict=True)}
    return NetworkInstance(agents, list(rankings[0]), preferences, list(pairwise(order)))


def _subsets(values: Sequence[T]) -> Iterator[tuple[T, ...]]:
    return (part for size in range(len(values) + 1) for part in combinations(values, size))


def _networks(rng: Random, count: int, most: int = 5) -> Iterator[NetworkInstance]:
    """All instances with up to three agents, up to the items' names; then random ones."""
    for n in (1, 2, 3):
        agents, items = names("a", n), names("o", n)
        for others in product(permutations(items), repeat=n - 1):
            preferences = dict(zip(agents, map(list, (items, *others)), strict=True))
            for edges in _subsets(list(combinations(agents, 2))):
                yield NetworkInstance(agents, items, preferences, edges)
    for _ in range(count):
        instance = small_network(rng, most, strict=True)
        undirected = sorted({tuple(sorted(edge)) for edge in instance.fields()["edges"]})
        yield instance.replace(edges=undirected, directed=False)


def _dense_networks(rng: Random, count: int) -> Iterator[NetworkInstance]:
    yield from _networks(rng, 0)
    for _ in range(count):
        n = rng.randint(4, 5)
        agents, items = names("a", n), names("o", n)
        order = rng.sample(agents, n)
        gaps = [set(order[2 * i : 2 * i + 2]) for i in range(rng.choice([1, 2, 2]))]
        edges = [edge for edge in combinations(agents, 2) if set(edge) not in gaps]
        # Uniform rankings rarely admit an LEF allocation here, so one is nearly planted.
        preferences = {}
        for agent, own in zip(agents, items, strict=True):
            preferences[agent] = rng.sample([item for item in items if item != own], n - 1)
            preferences[agent].insert(rng.choice([0, 0, 1]), own)
        yield NetworkInstance(agents, items, preferences, edges)


def _allocations(instance: NetworkInstance) -> Iterator[Picks]:
    return permutations(range(len(instance.agents)))


def _envious(instance: NetworkInstance, picks: Sequence[int]) -> set[str | None]:
    return {complaint.agent for complaint in local_envy(instance, Choice(picks))}


def _lef_allocations(instance: NetworkInstance) -> list[Picks]:
    return [p for p in _allocations(instance) if not any(local_envy(instance, Choice(p)))]


def _independent_sets(instance: NetworkInstance) -> Iterator[tuple[int, ...]]:
    for group in _subsets(range(len(instance.agents))):
        if not any(u in group and v in group for u, v in instance.links):
            yield group


def _dominates(instance: NetworkInstance, one: Picks, other: Picks) -> bool:
    holdings = zip(instance.ranks, one, other, strict=True)
    return one != other and all(rank[x] <= rank[y] for rank, x, y in holdings)


def _example_1(rankings: Sequence[Sequence[str]]) -> bool:
    line, switched = _on_a_line("123", rankings), _on_a_line("132", rankings)
    fair = {"1": "chop", "2": "mow", "3": "trim"}
    second_best = {"1": "mow", "2": "chop", "3": "trim"}
    blamed = check_solution(switched, second_best, "envious").complaints
    trimmer = _on_a_line("123", [["trim", "chop", "mow"], *rankings[1:]])
    held = tuple(trimmer.items.index(fair[agent]) for agent in trimmer.agents)
    return (
        check_solution(line, fair, "lef").ok
        and held in _lef_allocations(trimmer)
        and any(_dominates(trimmer, picks, held) for picks in _allocations(trimmer))
        and not _lef_allocations(switched)
        and [complaint.agent for complaint in blamed] == ["3"]
        and all(
            check_solution(switched, second_best, question).value
            == solve(switched, question, method="brute").value
            for question in ("envious", "envy-degree")
        )
    )


def _example_2(rankings: Sequence[str]) -> bool:
    line = _on_a_line("12345", rankings)
    allocation = dict(zip("12345", "dcabe", strict=True))
    placement = dict(zip("23451", "12345", strict=True))
    verdict = check_solution(line, allocation, "envy-degree")
    return (
        not _lef_allocations(line)
        and [complaint.agent for complaint in verdict.complaints] == ["1"]
        and verdict.value is not None
        and line.non_envy(verdict.value) == Fraction(31, 32)
        and check_solution(line, Solution(allocation, placement), "location-lef").ok
    )


def _observation_1(instance: NetworkInstance) -> bool | None:
    n, fair = len(instance.agents), _lef_allocations(instance)
    if not fair:
        return None
    return all(
        rank[item] < n - len(seen)
        for picks in fair
        for rank, seen, item in zip(instance.ranks, instance.neighbours, picks, strict=True)
    )


def _observation_2(instance: NetworkInstance) -> bool | None:
    fair = _lef_allocations(instance)
    if not fair:
        return None
    return all(
        picks.index(rank.index(0)) not in seen
        for picks in fair
        for rank, seen in zip(instance.ranks, instance.neighbours, strict=True)
    )


def _newcomer_changes_nothing(
    instance: NetworkInstance, model: int, joined: Sequence[str], *, wants_new_item: bool
) -> bool:
    """Add an item that the old agents rank last, and an agent who ranks theirs like `model`."""
    n = len(instance.agents)
    agent, item = "+".join(("new", *instance.agents)), "+".join(("new", *instance.items))
    old = [[instance.items[x] for (x,) in tiers] for tiers in instance.tiers]
    preferences = {a: [*ranking, item] for a, ranking in zip(instance.agents, old, strict=True)}
    preferences[agent] = [item, *old[model]] if wants_new_item else [*old[model], item]
    edges = [*instance.fields()["edges"], *((agent, other) for other in joined)]
    larger = NetworkInstance([*instance.agents, agent], [*instance.items, item], preferences, edges)
    return _lef_allocations(larger) == [(*picks, n) for picks in _lef_allocations(instance)]


def _lemma_1(instance: NetworkInstance, *, wants_new_item: bool) -> bool:
    return all(
        _newcomer_changes_nothing(instance, model, joined, wants_new_item=wants_new_item)
        for model, name in enumerate(instance.agents)
        for joined in ([name], instance.agents)
    )


def _corollary_3(instance: NetworkInstance) -> bool | None:
    if not all(instance.neighbours):
        return None
    return _newcomer_changes_nothing(instance, 0, [], wants_new_item=True)


def _most_envy_free(instance: NetworkInstance) -> int:
    fewest = min(len(_envious(instance, picks)) for picks in _allocations(instance))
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
    degrees = [posed.non_envy(cost(posed, Choice(picks)) or 0) for picks in _allocations(posed)]
    return sum(degrees, Fraction()) / len(degrees) == _random_non_envy(len(posed.agents))


def _lemma_3_closed_form(formula: str) -> bool:
    import sympy

    n, gap = sympy.symbols("n gap")
    # Of the n(n - 1) ordered pairs of ranks, n - gap are `gap` apart in the envious direction.
    mean_gap = sympy.summation(gap * (n - gap), (gap, 1, n - 1)) / (n * (n - 1))
    expected = 1 - mean_gap / (n - 1)
    is_equal = sympy.simplify(expected - sympy.sympify(formula)) == 0
    return bool(is_equal and sympy.limit(expected, n, sympy.oo) == sympy.Rational(5, 6))


def _lemma_4(instance: NetworkInstance) -> bool | None:
    """The instance's own network stands for the lemma's first placement."""
    n = len(instance.agents)
    if min(map(len, instance.neighbours)) < n - 2 or not (fair := _lef_allocations(instance)):
        return None
    efficient = [p for p in fair if not any(_dominates(instance, q, p) for q in fair)]
    top = [rank.index(0) for rank in instance.ranks]
    rivals = [(a, b) for a, b in combinations(range(n), 2) if top[a] == top[b]]
    posed = instance.asking("location-lef")
    return all(
        cost(posed, Choice(picks, places)) == 0
        for places in permutations(range(n))
        if not any(places[b] in instance.neighbours[places[a]] for a, b in rivals)
        for picks in efficient
    )


def _proposition_1(instance: NetworkInstance) -> bool:
    """The set's own agents being envy-free gives the ratio, as no optimum exceeds n."""
    return all(
        _envious(instance, serve_first(instance, group)).isdisjoint(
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


def _general(
    part: str,
    statement: str,
    test: Test,
    cases: Cases = _networks,
    erratum: Erratum | None = None,
) -> Claim:
    def within_the_model(instance: NetworkInstance) -> bool | None:
        return test(instance) if instance.is_strict and not instance.directed else None

    name = f"bey-{part.lower().replace(' ', '-')}{'-as-printed' if erratum else ''}"
    return Claim(name, f"BEY {part}", statement, cases, within_the_model, erratum)


CLAIMS = (
    Claim(
        "bey-example-1",
        "BEY Example 1",
        "The gardeners have an LEF allocation in the order 1, 2, 3, which need not be "
        "Pareto-optimal. In the order 1, 3, 2 they have none, and at best one is envious.",
        lambda rng, count: [
            (("chop", "mow", "trim"), ("mow", "chop", "trim"), ("chop", "trim", "mow"))
        ],
        _example_1,
    ),
    Claim(
        "bey-example-2",
        "BEY Example 2",
        "The five agents on a line have no LEF allocation. One with a single envious agent has "
        "non-envy 31/32, and is LEF in the order 2, 3, 4, 5, 1.",
        lambda rng, count: [("abcde", "cabde", "abdce", "badce", "cebad")],
        _example_2,
    ),
    _general(
        "Observation 1",
        "In an LEF allocation, an agent of degree k holds one of her top n - k items.",
        _observation_1,
    ),
    _general(
        "Observation 2",
        "In an LEF allocation, no neighbour holds an agent's first choice.",
        _observation_2,
    ),
    _general(
        "Lemma 1",
        "The LEF allocations stay the same on adding an item that everyone ranks last, and an "
        "agent with the ranking of one of her neighbours.",
        partial(_lemma_1, wants_new_item=False),
        partial(_networks, most=4),
        E4,
    ),
    _general(
        "Lemma 1",
        "The LEF allocations stay the same on adding an item that the old agents rank last, and "
        "an agent who ranks it first and the rest as one of her neighbours does.",
        partial(_lemma_1, wants_new_item=True),
        partial(_networks, most=4),
    ),
    _general(
        "Corollary 3",
        "If everyone has a neighbour, the LEF allocations stay the same on adding an isolated "
        "agent, and an item that she ranks first and the others last.",
        _corollary_3,
        partial(_networks, most=4),
    ),
    _general(
        "Lemma 2",
        "With one ranking for all, the most envy-free agents form a largest independent set.",
        _lemma_2,
    ),
    _general(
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
    _general(
        "Lemma 4",
        "At minimum degree n - 2, an allocation that is Pareto-optimal among the LEF ones stays "
        "LEF in every placement that keeps agents with the same first choice apart.",
        _lemma_4,
        _dense_networks,
    ),
    _general(
        "Proposition 1",
        "Algorithm 1 leaves its independent set I envy-free, so it is |I|/n-approximate.",
        _proposition_1,
    ),
    _general(
        "Proposition 2",
        "With a greedy independent set, Algorithm 1 is 1/(max degree + 1)-approximate.",
        _proposition_2,
    ),
    _general(
        "Proposition 4",
        "In a bipartite network, Algorithm 1 is 1/2-approximate.",
        _proposition_4,
    ),
    _general(
        "Proposition 5",
        "Algorithm 2 reaches non-envy at least 1 - (n + 1)/(6(n - 1)), which is 5/6 - o(1).",
        _proposition_5,
    ),
)
