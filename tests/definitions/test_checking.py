"""The checkers, given right and wrong answers worked out from the definitions."""

from fractions import Fraction

import pytest

from envykit.definitions import check_solution
from envykit.errors import InputError
from envykit.problems import (
    X3C,
    CongestionInstance,
    Formula,
    Graph,
    HouseInstance,
    NetworkInstance,
    SharingInstance,
    Solution,
)
from envykit.solving.answering import solve

RANKINGS = {"ann": ["x", "y", "z"], "bo": ["x", "y", "z"], "cy": ["x", "y", "z"]}
HOUSE = HouseInstance(list(RANKINGS), ["x", "y", "z", "w"], RANKINGS)
PATH = NetworkInstance(list(RANKINGS), ["x", "y", "z"], RANKINGS, [("ann", "bo"), ("bo", "cy")])
IN_ORDER = {"ann": "x", "bo": "y", "cy": "z"}


def test_house_envy_is_explained_in_the_users_names():
    verdict = check_solution(HOUSE, {"ann": "y", "bo": "x", "cy": "w"}, "ef")
    assert not verdict
    assert verdict.reasons[0] == "ann holds y and prefers x, held by bo"


@pytest.mark.parametrize(
    ("instance", "allocation", "question", "value"),
    [
        (HOUSE, IN_ORDER, "envious", 2),
        (HOUSE, IN_ORDER, "max-envy", 2),
        (HOUSE, IN_ORDER, "total-envy", 3),
        (PATH, IN_ORDER, "max-envy", 1),
        (PATH, {"ann": "x", "bo": "z", "cy": "y"}, "envious", 1),
        (PATH, {"ann": "x", "bo": "z", "cy": "y"}, "envy-degree", 3),
        (PATH.replace(directed=True), {"ann": "y", "bo": "x", "cy": "z"}, "envious", 1),
    ],
)
def test_costs_and_bounds(instance, allocation, question, value):
    assert check_solution(instance, allocation, question).value == value
    assert check_solution(instance, allocation, question, value)
    assert not check_solution(instance, allocation, question, value - 1)


def test_malformed_allocations_fail_even_without_a_bound():
    assert check_solution(HOUSE, IN_ORDER | {"bo": "x"}, "envious").reasons == [
        "ann and bo both hold x"
    ]
    assert check_solution(HOUSE, {"ann": "x", "bo": "y"}, "envious").reasons == ["cy holds nothing"]
    with pytest.raises(InputError, match="unknown item 'q'"):
        check_solution(HOUSE, IN_ORDER | {"bo": "q"})


def test_non_envy_is_an_exact_fraction():
    result = solve(PATH, "envy-degree", method="brute")
    assert (result.value, result.non_envy) == (2, Fraction(3, 4))


def test_a_placement_decides_who_sees_whom():
    tastes = {"ann": ["x"], "bo": ["x"], "cy": ["z"]}
    pair = NetworkInstance(
        list(tastes), ["x", "y", "z"], tastes, [("ann", "bo")], question="location-lef"
    )
    assert check_solution(pair, Solution(IN_ORDER, {"ann": "ann", "bo": "cy", "cy": "bo"}))
    assert not check_solution(pair, Solution(IN_ORDER, {a: a for a in tastes}))
    assert not check_solution(pair, Solution(IN_ORDER, dict.fromkeys(tastes, "cy")))
    assert not check_solution(pair, IN_ORDER)


def dorms(values, externalities, capacities=(2, 2)):
    return SharingInstance(
        list("abcd"), ["r", "s"], dict(zip("rs", capacities, strict=True)), values, externalities
    )


PAIRS = {"a": "r", "b": "r", "c": "s", "d": "s"}


def test_sharing_definitions():
    likes_c = dorms({}, {"a": {"c": 1}})
    assert check_solution(likes_c, PAIRS, "ef").complaints[0].envied == ("d",)
    assert check_solution(likes_c, PAIRS, "pef")
    assert not check_solution(dorms({"a": {"s": 1}}, {"a": {"c": 1}}), PAIRS, "pef")
    assert check_solution(likes_c, PAIRS, "prop").reasons == [
        "a gets 0 in r, below her share of 1/3"
    ]
    assert "capacity is 2" in check_solution(likes_c, PAIRS | {"c": "r"}).reasons[0]


def test_the_agent_swapped_out_is_no_mate():
    assert check_solution(dorms({}, {"a": {"d": 5}}, (3, 1)), PAIRS | {"c": "r"}, "ef")


def test_decimals_are_exact():
    assert check_solution(dorms({"a": {"r": 0.3, "s": 0.1}}, {"a": {"c": 0.2}}), PAIRS, "ef")


def test_congestion_definitions():
    lists = {"u": [["p", 1], ["q", 1], ["p", 2]], "v": [["p", 1, 2]]}
    instance = CongestionInstance(list(lists), ["p", "q"], lists)
    together, apart = {"u": "p", "v": "p"}, {"u": "q", "v": "p"}
    assert check_solution(instance, together, "cp").reasons == [
        "u holds (p, 2) and prefers (q, 1), which is empty"
    ]
    assert "not among her top 2" in check_solution(instance, together, "ef-tg").reasons[0]
    assert check_solution(instance, together, "unsatisfied").value == 1
    assert not check_solution(instance, together, "unsatisfied-tg")
    assert check_solution(instance, apart, "unsatisfied-tg").value == 1
    assert check_solution(instance, apart, "ns")
    assert not check_solution(instance, together, "ns")
    assert not check_solution(instance, apart, "ef-tg")


SQUARE = Graph([1, 2, 3, 4], [(1, 2), (2, 3), (3, 4), (4, 1)], 2, classes=[[1, 3], [2, 4]])
COVER = X3C(range(6), [[0, 1, 2], [3, 4, 5], [2, 3, 4]])


@pytest.mark.parametrize(
    ("problem", "question", "right", "wrongs"),
    [
        (SQUARE, "clique", [1, 2], [[1, 3], [1], [1, 1]]),
        (SQUARE, "independent-set", [1, 3], [[1, 2], [3, 3]]),
        (SQUARE, "biclique", [1, 2, 3, 4], [[1, 2, 3]]),
        (SQUARE.replace(edges=[(1, 2)]), "multicolored-is", [1, 4], [[1, 2], [1, 3], [1, 3, 4]]),
        (Formula([[1, 2], [-1]]), "sat", [-1, 2], [[1, 2], [1, -1], [-1, 2, 3]]),
        (COVER, "x3c", [[2, 1, 0], [3, 4, 5]], [[[0, 1, 2]], [[0, 1, 2], [2, 3, 4]]]),
    ],
)
def test_source_witnesses(problem, question, right, wrongs):
    assert check_solution(problem, right, question)
    assert not any(check_solution(problem, wrong, question) for wrong in wrongs)
