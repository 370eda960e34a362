"""The local search, the bounds and the pruning, against the definitions."""

from itertools import combinations, islice, permutations
from random import Random

import numpy as np
import pytest

from envykit import Formula, NetworkInstance, lift, reduce, solve
from envykit.algorithms.network import bounds, core_and_matching, local_search
from envykit.algorithms.network.consistency import consistent_holdings
from envykit.algorithms.network.envy_state import EnvyState
from envykit.definitions.checking import cost
from envykit.generators.random_instances import random_network
from envykit.problems import Choice
from envykit.problems.methods import Known
from envykit.problems.network import small_network
from tests.support import INSTANCES, agrees_with_brute_force

COSTS = ["envious", "max-envy", "envy-degree"]


def small(question, most=5):
    for rng in map(Random, range(INSTANCES)):
        yield rng, small_network(rng, most, strict=question == "envy-degree").asking(question)


@pytest.mark.parametrize(
    ("question", "penalty"),
    [("envious", lambda agents, envy: 1.0 * (envy > 0)), ("envy-degree", lambda _, envy: envy)],
)
def test_the_cost_of_each_swap_is_the_checkers(question, penalty):
    for rng, instance in small(question, 7):
        state = EnvyState(instance, question == "envy-degree")
        state.allocate(rng.sample(range(state.n), state.n))
        a, before = rng.randrange(state.n), cost(instance, Choice(state.held.tolist()))
        for b, predicted in enumerate(state.swap_costs(a, penalty)):
            state.swap(a, b)
            assert cost(instance, Choice(state.held.tolist())) == before + predicted, instance
            state.swap(a, b)


def test_the_costs_of_a_new_deal_add_up_to_the_checkers():
    for rng, instance in small("envy-degree", 7):
        state, apart = EnvyState(instance, by_gap=True), []
        for agent in rng.sample(range(state.n), state.n):
            if not (state.sees[agent, apart].any() or state.sees[apart, agent].any()):
                apart.append(agent)
        apart = np.array(apart[:4])
        costs, errors = state.holding_costs(apart, lambda _, envy: envy), set()
        for order in map(list, permutations(range(len(apart)))):
            held = state.held.copy()
            held[apart] = held[apart[order]]
            errors.add(cost(instance, Choice(held.tolist())) - costs[:, order].trace())
        assert len(errors) == 1, instance


@pytest.mark.parametrize("question", COSTS)
def test_the_optimum_lies_between_each_bound_and_the_local_search(question):
    useful, missed = set(), 0
    for _, instance in small(question):
        least = solve(instance, method="brute").value
        for number, finding in enumerate(bounds.lower_bounds(instance)):
            assert finding.lower_bound <= least, instance
            useful.update([number] * (finding.lower_bound > 0))
        missed += solve(instance, method="weighted-swaps").value > least
    assert useful == set(range(len(bounds._BOUNDS[question])))
    assert missed <= INSTANCES // 20


@pytest.mark.parametrize("question", COSTS)
def test_the_bounds_are_exact_on_a_complete_network(question):
    def draw(rng):
        instance = small_network(rng, strict=question == "envy-degree")
        edges = list(combinations(instance.agents, 2))
        return instance.replace(edges=edges, directed=False).asking(question)

    agrees_with_brute_force("counting-bounds", draw, ["zero", "positive"])


def test_pruning_keeps_every_solution():
    for _, instance in small("lef"):
        live = consistent_holdings(instance, instance.rank_array())
        for choice in instance.candidates():
            if cost(instance, choice) == 0:
                assert live[range(len(live)), choice.picks].all(), instance


@pytest.mark.parametrize("few", [0, 8])
def test_core_and_matching_against_brute_force(monkeypatch, few):
    monkeypatch.setattr(core_and_matching, "_FEW_ITEMS", few)
    agrees_with_brute_force(
        "core-and-matching", lambda rng: small_network(rng, 6).asking("lef"), ["yes", "no"]
    )


@pytest.mark.parametrize("few", [0, 8])
def test_a_formula_is_decided_through_the_matching_reduction(monkeypatch, few):
    """With no loose agent in the core, SAT learns each clause from a Hall set."""
    monkeypatch.setattr(core_and_matching, "_FEW_ITEMS", few)
    clauses = [[x, y, z] for x in (1, -1) for y in (2, -2) for z in (3, -3)]
    one_model, none = Formula(clauses[1:]), Formula(clauses)
    results = [
        solve(reduce("3sat-to-lef-matching", formula), method="core-and-matching")
        for formula in (one_model, none)
    ]
    assert [result.answer for result in results] == ["yes", "no"]
    assert sorted(lift("3sat-to-lef-matching", one_model, results[0])) == [-3, -2, -1]


def test_auto_goes_from_pruning_to_swaps_on_a_large_random_network():
    result = solve(random_network(Random(0), 160, 4), "lef")
    assert (result.answer, result.method) == ("yes", "weighted-swaps")


def test_swaps_never_say_no():
    rivals = NetworkInstance(["a", "b"], ["x", "y"], {"a": ["x"], "b": ["x"]}, [("a", "b")])
    assert solve(rivals, "lef", method="weighted-swaps").answer == "unknown"


@pytest.mark.parametrize("question", COSTS)
def test_matchings_improve_on_the_first_allocation(monkeypatch, question):
    monkeypatch.setattr(local_search, "_WORK_BEFORE_MATCHINGS", 0)
    instance = random_network(Random(0), 40, 20).asking(question)
    findings = islice(local_search.improve(instance, Known()), 3)
    values = [cost(instance, finding.choice) for finding in findings if finding.choice]
    assert values == sorted(set(values), reverse=True) and values[-1] < 0.7 * values[0]
