from collections import Counter
from itertools import chain
from random import Random

import pytest

from envykit import count, solve
from envykit.generators.hard_sources import hard_source
from envykit.generators.networks import random_edges, random_rankings, regular_edges
from envykit.generators.shuffling import shuffled
from envykit.generators.small import small_problem


@pytest.mark.parametrize(
    ("model", "question"),
    [("house", "ef"), ("network", "lef"), ("sharing", "ef"), ("congestion", "cp")],
)
def test_shuffling_keeps_the_number_of_solutions(model, question):
    for seed in range(25):
        instance = small_problem(Random(seed), model, question)
        assert count(shuffled(instance, Random(seed))[0]) == count(instance)


@pytest.mark.parametrize(("n", "degree"), [(8, 1), (8, 4), (8, 7), (9, 3), (20, 5.9)])
def test_graphs_are_as_regular_as_can_be(n, degree):
    edges = regular_edges(Random(0), n, degree)
    assert len(set(edges)) == round(n * degree / 2)
    assert all(abs(d - degree) <= 1 for d in Counter(chain(*edges)).values())


@pytest.mark.parametrize("culture", ["single-peaked", "uniform-peak"])
def test_every_head_of_a_single_peaked_ranking_is_an_interval(culture):
    for ranking in random_rankings(Random(0), 20, 7, culture):
        assert all(max(ranking[:k]) - min(ranking[:k]) == k - 1 for k in range(1, 8))


def test_homophily_joins_the_like_minded():
    rankings = [[0, 1, 2], [0, 1, 2], [2, 1, 0]]
    assert random_edges(Random(0), rankings, "homophily", 0) == [(0, 1)]
    assert random_edges(Random(0), rankings, "heterophily", 0) == [(0, 2), (1, 2)]


@pytest.mark.parametrize(
    "question", ["sat", "x3c", "clique", "independent-set", "multicolored-is", "biclique"]
)
def test_hard_sources_give_both_answers(question):
    sources = (hard_source(Random(seed), question, 12) for seed in range(30))
    assert {solve(source).answer for source in sources} == {"yes", "no"}
    assert all(hard_source(Random(0), question, size).question == question for size in range(3, 9))
