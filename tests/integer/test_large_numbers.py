from decimal import Decimal
from random import Random

import pytest

from envykit import InputError, SharingInstance, solve
from tests.support import INSTANCES


def test_presolve_does_not_lose_a_solution():
    externalities = {
        "a2": {"a0": 9_000_000_000, "a1": 1, "a3": 4_000_000_000},
        "a3": {"a1": 8_589_934_593, "a2": 8_589_934_593},
    }
    values = {"a2": {"r1": 1}, "a3": {"r1": 1}}
    agents = ["a0", "a1", "a2", "a3"]
    dorms = SharingInstance(agents, ["r0", "r1"], {"r0": 2, "r1": 2}, values, externalities)
    assert solve(dorms, "pef", method="cpsat").answer == "yes"


def with_wide_numbers(rng):
    top = rng.choice([3, 9, 10, 11, 12, 18])
    places = rng.choice([0, 0, 0, 2, 9])

    def number():
        whole = rng.choice([0, 1, rng.randint(1, 10**top), 2 ** rng.randint(1, 3 * top) + 1])
        return Decimal(whole).scaleb(-rng.choice([0, places]))

    capacities = dict(enumerate(rng.choice([(2, 2), (2, 3), (1, 2, 2), (3, 3)])))
    agents = [f"a{i}" for i in range(sum(capacities.values()))]
    caring = rng.sample(agents, rng.randint(2, 3))
    values = {a: {r: rng.choice([0, 1, number()]) for r in capacities} for a in caring}
    liking = {a: {b: number() for b in agents if b != a} for a in caring}
    return SharingInstance(agents, list(capacities), capacities, values, liking)


@pytest.mark.parametrize("question", ["ef", "pef", "prop"])
def test_all_engines_agree_on_numbers_up_to_ten_to_the_eighteen(question):
    answered = set()
    for seed in range(2 * INSTANCES):
        instance = with_wide_numbers(Random(seed))
        expected = solve(instance, question, method="brute").answer
        assert solve(instance, question, method="sat").answer == expected, instance
        assert solve(instance, question).answer == expected, instance
        try:
            assert solve(instance, question, method="cpsat").answer == expected, instance
            answered.add(expected)
        except InputError as refusal:
            assert "2^" in str(refusal)
    assert "yes" in answered
    assert "no" in answered or question == "pef"  # pef fails too rarely for so few draws
