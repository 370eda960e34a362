"""A baseline that answered another question would make the comparison worthless."""

from random import Random

import pytest

from benchmarks.comparison.bids import bids
from benchmarks.comparison.pairwise import pairwise_cnf
from benchmarks.comparison.programs import direct_cpsat, highs
from benchmarks.comparison.specialist import specialist_cpsat, specialist_highs
from envykit.definitions.checking import cost
from envykit.generators import random_instances
from envykit.generators.small import small_problem
from envykit.problems import Choice
from envykit.solving.answering import solve

QUESTIONS = [
    *(("house", q) for q in ("envious", "max-envy", "total-envy")),
    *(("network", q) for q in ("lef", "envious")),
    *(("sharing", q) for q in ("ef", "pef")),
    *(("congestion", q) for q in ("ef-tg", "unsatisfied", "unsatisfied-tg")),
]


def draw(rng, model, question):
    if model == "sharing":
        return random_instances.random_sharing(rng, 6, rng.randint(2, 3), 2, 1).asking(question)
    if model == "house" and rng.random() < 0.5:
        return random_instances.approval_house(rng, 5, 6, 2).asking(question)
    return small_problem(rng, model, question)


@pytest.mark.parametrize("baseline", [highs, direct_cpsat, pairwise_cnf])
@pytest.mark.parametrize(("model", "question"), QUESTIONS)
@pytest.mark.slow
def test_baselines_agree_with_brute_force(baseline, model, question):
    for seed in range(12):
        instance = draw(Random(seed), model, question)
        expected, picks = solve(instance, method="brute"), baseline(instance)
        if expected.answer == "no":
            assert picks is None, instance
            continue
        assert cost(instance, Choice(picks)) == (expected.value or 0), instance
        if expected.value:
            assert baseline(instance.asking(question, expected.value - 1)) is None, instance


@pytest.mark.parametrize("specialist", [specialist_highs, specialist_cpsat])
@pytest.mark.parametrize("question", ["envious", "max-envy", "total-envy"])
def test_specialists_agree_with_sat(specialist, question):
    for seed in range(6):
        make = bids if seed % 2 else random_instances.ranked_house
        instance = make(Random(seed), 7, 8).asking(question)
        least = solve(instance, method="sat").value

        def progress(value, lower_bound, least=least):
            assert lower_bound <= least <= (least if value is None else value)

        assert cost(instance, Choice(specialist(instance, progress))) == least, instance
