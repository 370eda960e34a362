import csv
from random import Random

import pytest

from envykit import count, solve
from envykit.generators.random_instances import approval_house, random_network
from envykit.papers.experiments import reproduce
from envykit.papers.experiments.all_allocations import largest_rank_gaps
from envykit.papers.experiments.house_envy import HOUSE_ENVY
from envykit.papers.experiments.phase_transition import PHASE_TRANSITION
from envykit.papers.experiments.statistics import estimate, printed


def test_wilson_interval():
    cell = estimate("m", "s", [True] * 8 + [False] * 2)
    assert (cell.low, cell.high) == pytest.approx((0.490, 0.943), abs=1e-3)


@pytest.mark.parametrize(
    ("text", "agrees"), [("0.72", True), ("0.60", False), ("<0.01", False), ("~0.7", True)]
)
def test_agreement(text, agrees):
    assert estimate("m", "s", [True] * 700 + [False] * 300, printed(text, 1000)).agrees is agrees


def test_undecided_instances_withhold_the_verdict():
    cell = estimate("m", "s", [1, 2, None], printed("1.5", 100))
    assert (cell.mean, cell.undecided, cell.agrees) == (1.5, 1, None)


def test_equal_samples_cannot_contradict_a_rare_event():
    assert estimate("m", "s", [0] * 100, printed("0.01", 100)).agrees is None


def test_zero_gaps_are_the_locally_envy_free_allocations():
    for seed in range(10):
        instance = random_network(Random(seed), 6, 2)
        assert (largest_rank_gaps(instance) == 0).sum() == count(instance)


def test_table_3_is_written_in_three_forms(tmp_path):
    estimates = reproduce("lef-degree", tmp_path, trials=2)
    rows = list(csv.DictReader((tmp_path / "lef-degree.csv").read_text().splitlines()))
    assert [float(row["mean"]) for row in rows] == [cell.mean for cell in estimates]
    assert len(rows) == 6 * 7
    assert r"95\% interval" in (tmp_path / "lef-degree.tex").read_text()
    assert "<svg" in (tmp_path / "lef-degree.svg").read_text()


def test_jobs_do_not_change_the_result():
    assert reproduce("lef-networks", trials=2) == reproduce("lef-networks", trials=2, jobs=2)


def test_identical_agents_envy_the_holders_of_what_they_approve():
    approved = len(approval_house(Random(0), 30, 30, 1).listed[0][0])
    outcome = HOUSE_ENVY.trial(Random(0), "30 30 1", None)
    assert outcome == {"envious": 30 - approved, "max-envy": approved}


def test_the_sweep_starts_at_yes_and_ends_at_no():
    first, *_, last = PHASE_TRANSITION.settings
    answers = [PHASE_TRANSITION.trial(Random(0), degree, None)["lef"] for degree in (first, last)]
    assert answers == [True, False]


@pytest.mark.parametrize("sizes", [(6, 6, 2), (6, 6, 3), (4, 4, 4), (6, 7, 2)])
def test_table_5_trials_agree_with_sat(sizes):
    for seed in range(25):
        instance = approval_house(Random(seed), *sizes)
        outcome = HOUSE_ENVY.trial(Random(seed), " ".join(map(str, sizes)), None)
        assert outcome == {q: solve(instance, q, method="sat").value for q in outcome}
