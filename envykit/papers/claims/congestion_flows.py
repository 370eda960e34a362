"""CGW Algorithm 2, line by line as printed, and the lemmas on what holds in each iteration.

The method `competitive-flows` keeps its flow between iterations and has no valid pairs, so the
lemmas could not be tested on it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

from envykit.definitions.checking import cost
from envykit.papers.claims.claim import Claim, all_or_none, given
from envykit.papers.claims.congestion_cases import EXAMPLE_1, first_pairs, small_cases, written
from envykit.problems import Choice, CongestionInstance
from envykit.solving.answering import solve

Pair = tuple[int, int]


@dataclass(frozen=True)
class Iteration:
    #: The table T and the pairs (post, congestion) that are valid, as the iteration begins.
    table: tuple[int, ...]
    valid: frozenset[Pair]
    #: Per agent, her most preferred valid pairs. Their posts have an arc to her.
    best: list[list[Pair]]
    #: The post of each agent whom the maximum flow reaches.
    flow: dict[int, int]
    #: The obstruction (A', V'); both are empty if the flow is perfect.
    posts: set[int]
    agents: set[int]

    @property
    def is_perfect(self) -> bool:
        return len(self.flow) == len(self.best)

    @property
    def assignment(self) -> Choice:
        return Choice([self.flow[agent] for agent in range(len(self.best))])


def iterations(instance: CongestionInstance) -> Iterator[Iteration]:
    n, posts = len(instance.agents), range(len(instance.items))
    lists = [{pair: r.rank(*pair) for pair in first_pairs(r, n, posts)} for r in instance.rankings]
    table, valid = [1] * len(posts), set(product(posts, range(1, n + 1)))
    while sum(table) <= n:
        best = [_most_preferred(ranks, valid) for ranks in lists]
        flow = _maximum_flow(table, best)
        step = Iteration(tuple(table), frozenset(valid), best, flow, *_obstruction(best, flow))
        yield step
        if step.is_perfect or not step.posts:
            # The second case would repeat for ever. Lemma 3 says that it does not occur.
            return
        for post in step.posts:
            valid.discard((post, table[post]))
            table[post] += 1


def _most_preferred(ranks: dict[Pair, int], valid: set[Pair]) -> list[Pair]:
    left = {pair: rank for pair, rank in ranks.items() if pair in valid}
    return [pair for pair, rank in left.items() if rank == min(left.values())]


def _maximum_flow(table: list[int], best: list[list[Pair]]) -> dict[int, int]:
    """Construction 2. Its vertices are numbers, so that every run finds the same flow."""
    import networkx as nx

    n = len(best)
    source, sink = -1, -2
    network = nx.DiGraph()
    for post, congestion in enumerate(table):
        network.add_edge(source, n + post, capacity=congestion)
    for agent, pairs in enumerate(best):
        network.add_edge(agent, sink, capacity=1)
        network.add_edges_from(((n + post, agent) for post, _ in pairs), capacity=1)
    _, flow = nx.maximum_flow(network, source, sink, flow_func=nx.flow.edmonds_karp)
    return {a: post for post in range(len(table)) for a, sent in flow[n + post].items() if sent}


def _obstruction(best: list[list[Pair]], flow: dict[int, int]) -> tuple[set[int], set[int]]:
    """Lines 8 to 15."""
    posts: set[int] = set()
    agents = set([agent for agent in range(len(best)) if agent not in flow][-1:])
    while reached := {post for agent in agents for post, _ in best[agent]} - posts:
        posts |= reached
        agents |= {agent for agent, post in flow.items() if post in reached}
    return posts, agents


def _lemma_2(instance: CongestionInstance, step: Iteration) -> bool:
    """Part (iii) speaks of the next table, so it is tested as that iteration begins."""
    pairs = product(range(len(instance.items)), range(1, len(instance.agents) + 1))
    invalid = set(pairs) - step.valid
    return (
        all(step.table[post] <= d for post, d in step.valid)
        and all(step.table[post] == d for pairs in step.best for post, d in pairs)
        and invalid == {(post, d) for post, top in enumerate(step.table) for d in range(1, top)}
    )


def _lemma_3(instance: CongestionInstance, step: Iteration) -> bool:
    return all(step.best)


def _lemma_4(instance: CongestionInstance, step: Iteration) -> bool | None:
    if step.is_perfect:
        return None
    arcs = Counter(post for agent in step.agents for post, _ in step.best[agent])
    return (
        bool(step.agents)
        and step.posts == set(arcs)
        and all(step.table[post] < arcs[post] for post in step.posts)
        and sum(step.table[post] for post in step.posts) < len(step.agents)
    )


def _is_competitive_and_full(instance: CongestionInstance, choice: Choice) -> bool:
    is_full = len(set(choice.picks)) == len(instance.items)
    return is_full and cost(instance.asking("cp"), choice) == 0


def _competitive_and_full(instance: CongestionInstance) -> list[Choice]:
    return [c for c in instance.candidates() if _is_competitive_and_full(instance, c)]


def _lemma_5(instance: CongestionInstance, step: Iteration) -> bool | None:
    return all_or_none(
        choice.picks.count(post) >= least + (post in step.posts)
        for choice in _competitive_and_full(instance)
        for post, least in enumerate(step.table)
    )


def _lemma_6(instance: CongestionInstance, step: Iteration) -> bool | None:
    return _is_competitive_and_full(instance, step.assignment) if step.is_perfect else None


def _in_every_iteration(
    lemma: Callable[[CongestionInstance, Iteration], bool | None], instance: CongestionInstance
) -> bool | None:
    outcomes = (lemma(instance, step) for step in iterations(instance))
    return all_or_none(outcome for outcome in outcomes if outcome is not None)


def _theorem_1(instance: CongestionInstance) -> bool:
    says_yes = any(step.is_perfect for step in iterations(instance))
    return says_yes == bool(_competitive_and_full(instance))


def _example_b4(lists: tuple[str, ...]) -> bool:
    steps = list(iterations(written("ab", *lists)))
    all_like_the_second = written("ab", *[lists[1]] * 3)
    return (
        [(step.table, step.posts, step.agents) for step in steps]
        == [((1, 1), {0}, {0, 2}), ((2, 1), set(), set())]
        and steps[-1].flow == {0: 0, 1: 1, 2: 0}
        # Both posts rise at once, so the table adds up to 4 as the second iteration would begin.
        and [step.posts for step in iterations(all_like_the_second)] == [{0, 1}]
        and solve(all_like_the_second, "cp", method="brute").answer == "no"
    )


_LEMMAS = {
    2: (_lemma_2, "the valid pairs of a post start at its entry in the table."),
    3: (_lemma_3, "while the table adds up to n or less, every agent has a valid pair."),
    4: (_lemma_4, "what the second phase finds is an obstruction."),
    5: (_lemma_5, "the table never exceeds a competitive assignment that has no empty post."),
    6: (_lemma_6, "the assignment of a perfect flow is competitive and has no empty post."),
}

CLAIMS = (
    *(
        Claim(
            f"cgw-lemma-{number}",
            f"CGW Lemma {number}",
            f"In Algorithm 2, {statement}",
            small_cases,
            partial(_in_every_iteration, lemma),
        )
        for number, (lemma, statement) in _LEMMAS.items()
    ),
    Claim(
        "cgw-theorem-1",
        "CGW Theorem 1",
        "Algorithm 2 decides whether some competitive assignment has no empty post.",
        small_cases,
        _theorem_1,
    ),
    Claim(
        "cgws-example-b.4",
        "CGW-S Example B.4",
        "On Example 1 the table goes from (1, 1) to (2, 1), which gives the competitive "
        "assignment. If all rank like agent 2, it passes n and there is none.",
        given(EXAMPLE_1),
        _example_b4,
    ),
)
