from itertools import combinations
from random import Random

import networkx as nx

from envykit import check, count, solve
from envykit.generators.small import small_problem
from tests.support import INSTANCES

QUESTION = "partition-into-triangles"


def splits(graph):
    triangles = [
        triple
        for triple in combinations(graph.vertices, 3)
        if all(v in graph.adjacent[u] for u, v in combinations(triple, 2))
    ]
    chosen = combinations(triangles, len(graph.vertices) // 3)
    return sum(sorted(sum(some, ())) == sorted(graph.vertices) for some in chosen)


def test_it_agrees_with_the_definition():
    answers = set()
    for seed in range(INSTANCES):
        graph = small_problem(Random(seed), "graph", QUESTION)
        expected = splits(graph)
        assert count(graph) == expected, graph
        assert solve(graph).answer == ("yes" if expected else "no")
        answers.add(bool(expected))
    assert answers == {True, False}


def test_wrong_answers_are_rejected():
    six = nx.complete_graph(6)
    assert check(six, [[0, 1, 2], [3, 4, 5]], QUESTION)
    assert not check(six, [[0, 1, 2, 3, 4, 5]], QUESTION)
    assert not check(six, [[0, 1, 2], [2, 3, 4]], QUESTION)
    assert not check(nx.path_graph(3), [[0, 1, 2]], QUESTION)
