from random import Random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF

from envykit.errors import InputError
from envykit.generators.small import small_problem
from envykit.problems import (
    QUESTIONS,
    X3C,
    CongestionInstance,
    Formula,
    Graph,
    HouseInstance,
    NetworkInstance,
    SharingInstance,
    as_problem,
)
from envykit.problems.congestion import small_congestion


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: HouseInstance(["a", "b"], ["x"], {}), "2 agents but only 1 items"),
        (lambda: HouseInstance(["1", 1], ["x", "y"], {}), r"agents\[1\]: agent '1' is repeated"),
        (lambda: HouseInstance(["a"], ["flat"], {"a": ["flot"]}), "did you mean 'flat'"),
        (lambda: HouseInstance(["a"], ["x"], {"a": ["x", ["x"]]}), "item 'x' is repeated"),
        (lambda: HouseInstance(["a"], ["x"], {}, question="pef"), "not a question of the house"),
        (lambda: HouseInstance(["a"], ["x"], {}).asking("ef", 1), "takes no bound"),
        (lambda: NetworkInstance(["a"], ["x"], {}, [("a", "a")]), "joined to itself"),
        (lambda: NetworkInstance([1, 2], [1, 2], {}, []).asking("envy-degree"), "strict rankings"),
        (lambda: SharingInstance(["a"], ["r"], {"r": 2}), "add up to 2, but there are 1"),
        (
            lambda: SharingInstance(["a"], ["r"], {"r": 1}, {"a": {"r": -1}}),
            "values.a.r: .*negative",
        ),
        (lambda: SharingInstance(["a"], ["r"], {"r": 1}, {"a": {"r": 1e999}}), "finite"),
        (lambda: CongestionInstance(["a"], ["p"], {"a": [["p", 2]]}), "not congestion-averse"),
        (lambda: Graph([1], []).asking("clique"), "give -k"),
        (lambda: Formula([[3]], 2), "3 is not a literal"),
        (lambda: X3C([1, 2, 3], [[1, 2, 2]]), "three different"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_unlisted_items():
    tied = HouseInstance(["a"], ["x", "y", "z"], {"a": ["y"]})
    assert tied.ranks == ((1, 0, 1),)
    assert tied.replace(unlisted="in-order").ranks == ((1, 0, 2),)


def test_padding_ranks_below_unlisted_items_and_is_announced():
    instance = NetworkInstance([1, 2, 3, 4], ["x", "y"], {1: ["y"]}, nx.path_graph([1, 2, 3]))
    assert instance.ranks[0] == (1, 0, 2, 2)
    assert "padded with 2" in instance.notes[0]


def test_a_yes_no_question_drops_the_instances_own_bound():
    instance = HouseInstance(["a"], ["x"], {}, question="envious", bound=2)
    assert (instance.asking().bound, instance.asking("ef").bound) == (2, None)


def test_instances_are_frozen():
    with pytest.raises(AttributeError):
        Formula([]).clauses = ()


def test_foreign_objects():
    assert as_problem(nx.path_graph(3)) == Graph([0, 1, 2], [(0, 1), (1, 2)])
    assert as_problem(CNF(from_clauses=[[1, -2]])) == Formula([[1, -2]])


@given(st.sampled_from(QUESTIONS), st.integers(0, 999))
def test_fields_rebuild_the_instance(question, seed):
    problem = small_problem(Random(seed), question.model, question.name)
    assert problem.replace() == problem


@given(st.integers(0, 999))
def test_pair_ranks_match_the_expanded_list(seed):
    instance = small_congestion(Random(seed))
    posts = range(len(instance.items))
    for ranking in instance.rankings:
        tiers = []
        for entry in ranking.entries:
            pairs = [(post, d) for post, first, last in entry for d in range(first, last + 1)]
            tiers += [pairs] if len(entry) > 1 else [[pair] for pair in pairs]
        listed = {pair for tier in tiers for pair in tier}
        tiers += [[(p, d) for p in posts if (p, d) not in listed] for d in range(1, 30)]
        ahead = {pair: sum(map(len, tiers[:i])) for i, tier in enumerate(tiers) for pair in tier}
        assert all(ranking.rank(*pair) == rank for pair, rank in ahead.items())
        for post in posts:
            for rank in range(20):
                better = sum(p == post and r < rank for (p, _), r in ahead.items())
                assert ranking.better_than(post, rank) == better
