"""The examples, against the definitions of their notions."""

import runpy
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest

import envykit
from envykit import check_certificate, count, explain, solve, write_certificate

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(file, name):
    return runpy.run_path(str(EXAMPLES / file))[name]


def partitions(n):
    """Each as every agent's coalition."""
    labels = (row for row in product(range(n), repeat=n))
    return {tuple(tuple(j for j in range(n) if row[j] == own) for own in row) for row in labels}


def worth(game, i, group):
    return sum(game.values[i][j] for j in group if j != i)


@pytest.mark.parametrize("file", ["hedonic_game.py", "hedonic_core.py"])
def test_the_hedonic_examples_are_short(file):
    assert len((EXAMPLES / file).read_text().splitlines()) < 60


def test_both_notions_by_brute_force():
    nash, core = example("hedonic_game.py", "NashStable"), example("hedonic_core.py", "Core")
    groups = [group for size in range(1, 5) for group in combinations(range(4), size)]
    for seed in range(6):
        game = core.sample(Random(seed), 4)
        stable = in_core = 0
        for held in partitions(4):
            has = [worth(game, i, held[i]) for i in range(4)]
            stable += all(has[i] >= worth(game, i, g) for i in range(4) for g in [(), *held])
            in_core += not any(all(worth(game, i, g) > has[i] for i in g) for g in groups)
        assert (count(nash(game.values)), count(game)) == (stable, in_core)


@pytest.mark.slow
def test_thirty_agents_are_solved_explained_and_certified(tmp_path):
    kind = example("hedonic_game.py", "NashStable")
    game = kind.sample(Random(2), 30)
    result = solve(game)
    write_certificate(game, result, tmp_path)
    assert (result.answer, check_certificate(tmp_path, problem=kind).ok) == ("no", True)
    assert 1 < len(explain(game).blame) < 30


def test_the_core_at_ten_agents(tmp_path):
    kind = example("hedonic_core.py", "Core")
    assert solve(kind.sample(Random(1), 10)).answer == "yes"
    # Around a ring of five, each prefers the next to the one before, and dislikes all others.
    ring = {1: 2, 4: 1}
    rows = [
        [ring.get((j - i) % 5, -9) if i // 5 == j // 5 else -9 for j in range(10)]
        for i in range(10)
    ]
    empty = kind(tuple(map(tuple, rows)))
    result = solve(empty)
    write_certificate(empty, result, tmp_path)
    assert (result.answer, check_certificate(tmp_path, problem=kind).ok) == ("no", True)


@pytest.mark.parametrize(
    ("clauses", "answer"),
    [
        ([[1, 2, 3], [1, -2, -3], [-1, 2, -3]], "yes"),
        ([[1], [-1]], "no"),
        pytest.param(list(product((1, -1), (2, -2), (3, -3))), "no", marks=pytest.mark.slow),
    ],
)
def test_envy_free_and_pareto_optimal_as_a_target(clauses, answer):
    reduction = example("sat_to_efficient.py", "FromSat")
    assert solve(envykit.reduce(reduction, envykit.Formula(clauses))).answer == answer


@pytest.mark.slow
def test_that_reduction_holds():
    reduction = example("sat_to_efficient.py", "FromSat")
    assert envykit.verify_reduction(reduction, trials=4, size=3).status == "holds"
