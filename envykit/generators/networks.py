"""Random rankings and networks, as in BEY section 6. Agents and items are positions."""

from __future__ import annotations

from collections import Counter
from itertools import combinations
from math import ceil, comb
from random import Random

from envykit.errors import InputError

CULTURES = ("impartial", "single-peaked", "uniform-peak")
GRAPHS = ("regular", "barabasi-albert", "homophily", "heterophily")

Edges = list[tuple[int, int]]


def random_rankings(rng: Random, agents: int, items: int, culture: str) -> list[list[int]]:
    """Uniform over all rankings, over the single-peaked ones, or over peaks."""
    if culture == "impartial":
        return [rng.sample(range(items), items) for _ in range(agents)]
    from prefsampling.ordinal import single_peaked_conitzer, single_peaked_walsh

    sampler = single_peaked_walsh if culture == "single-peaked" else single_peaked_conitzer
    votes = sampler(agents, items, seed=rng.getrandbits(32))
    return [[int(item) for item in vote] for vote in votes]


def random_edges(rng: Random, rankings: list[list[int]], graph: str, degree: float) -> Edges:
    """`degree` applies to regular graphs only."""
    n = len(rankings)
    if graph == "regular":
        return regular_edges(rng, n, degree)
    if n < 2:
        return []
    if graph == "barabasi-albert":
        import networkx

        return sorted(networkx.barabasi_albert_graph(n, 1, seed=rng).edges)
    places = [{item: place for place, item in enumerate(ranking)} for ranking in rankings]

    def agreement(a: int, b: int) -> float:
        agreed = sum(places[b][x] < places[b][y] for x, y in combinations(rankings[a], 2))
        return agreed / comb(n, 2)

    pairs = combinations(range(n), 2)
    return [pair for pair in pairs if (rng.random() < agreement(*pair)) == (graph == "homophily")]


def regular_edges(rng: Random, n: int, degree: float) -> Edges:
    """A random regular graph; where none has that degree, a nearly regular one of that mean."""
    import networkx

    if not 0 <= degree <= n - 1:
        raise InputError(f"must be between 0 and {n - 1}, found {degree:g}", "degree")
    whole = ceil(degree) + n * ceil(degree) % 2
    # The pairing algorithm keeps restarting on dense graphs, so those are drawn as complements.
    graph = networkx.random_regular_graph(min(whole, n - 1 - whole), n, seed=rng)
    edges = [e for e in combinations(range(n), 2) if graph.has_edge(*e) == (2 * whole < n)]
    rng.shuffle(edges)
    lost: Counter[int] = Counter()
    while len(edges) > round(n * degree / 2):
        fullest = min(edges, key=lambda edge: lost[edge[0]] + lost[edge[1]])
        edges.remove(fullest)
        lost.update(fullest)
    return sorted(edges)
