from random import Random

import numpy as np
import pytest

from envykit import CongestionInstance, InputError, solve
from envykit.algorithms.congestion import METHODS
from envykit.algorithms.congestion.load_table import LoadTable
from envykit.generators.random_instances import random_congestion
from envykit.problems.congestion import small_congestion
from tests.support import INSTANCES, agrees_with_brute_force

OWN_TESTS = ("rising-loads", "load-search")


@pytest.mark.parametrize(
    ("method", "question"),
    [(m.name, q) for m in METHODS for q in m.questions if m.name not in OWN_TESTS],
)
def test_against_brute_force(method, question):
    answers = {"ns": ["yes"], "cp": ["yes", "no"], "ef-tg": ["yes", "no"]}.get(
        question, ["zero", "positive"]
    )
    agrees_with_brute_force(method, lambda rng: small_congestion(rng).asking(question), answers)


def test_rising_loads_against_brute_force():
    def draw(rng):
        return random_congestion(rng, rng.randint(1, 5), rng.randint(1, 4)).asking("ef-tg")

    agrees_with_brute_force("rising-loads", draw, ["yes", "no"])


def test_rising_loads_agrees_with_sat_where_many_posts_stay_empty():
    answers = set()
    for rng in map(Random, range(INSTANCES)):
        instance = random_congestion(rng, rng.randint(6, 14), rng.randint(6, 12)).asking("ef-tg")
        answer = solve(instance, method="rising-loads").answer
        assert answer == solve(instance, method="sat").answer, instance
        answers.add(answer)
    assert answers == {"yes", "no"}


def test_rising_loads_refuses_ties_among_unlisted_pairs():
    with pytest.raises(InputError, match="u ties some"):
        solve(CongestionInstance(["u"], ["p", "q"], {}), "ef-tg", method="rising-loads")


def test_the_table_has_each_rank_up_to_n():
    for seed in range(INSTANCES):
        instance = small_congestion(Random(seed), 9)
        table, n, posts = LoadTable(instance), len(instance.agents), range(len(instance.items))
        for load in range(1, n + 1):
            expected = [[min(n, r.rank(p, load)) for r in instance.rankings] for p in posts]
            assert table.ranks_at(np.full(len(posts), load)).tolist() == expected


@pytest.mark.parametrize("question", ["unsatisfied", "unsatisfied-tg"])
def test_the_searches_on_loads_agree_with_sat_on_larger_instances(question):
    values = set()
    for rng in map(Random, range(INSTANCES // 3)):
        instance = rng.choice([small_congestion(rng, 14), random_congestion(rng, 14, 5)])
        least = solve(instance, question, method="sat").value
        exact = solve(instance, question, method="load-branching")
        assert (exact.answer, exact.value) == ("optimal", least), instance
        assert least <= solve(instance, question, method="load-search").value <= least + 1
        values.add(least)
    assert len(values) > 2
