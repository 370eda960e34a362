from functools import partial
from random import Random

import pytest

from envykit import solve
from envykit.papers.claims.claim import Claim
from envykit.papers.claims.running import run_claim
from envykit.problems.congestion import small_congestion
from envykit.problems.house import small_house
from envykit.problems.network import small_network
from envykit.problems.sharing import small_sharing


def claim_of(draw, test):
    return Claim("c", "", "", lambda rng, count: (draw(rng) for _ in range(count)), test)


@pytest.mark.parametrize("draw", [small_house, small_network, small_sharing, small_congestion])
def test_a_false_claim_is_refuted_and_shrunk(draw):
    always_solvable = claim_of(draw, lambda instance: solve(instance).answer == "yes")
    report = run_claim(always_solvable, 100, 0)
    assert (report.status, report.erratum) == ("refuted", None)
    assert solve(report.counterexample, method="brute").answer == "no"
    assert all(map(always_solvable.test, report.counterexample.smaller()))
    assert len(report.counterexample.agents) <= 4


def test_a_premise_that_never_occurs_is_inconclusive():
    run = partial(run_claim, trials=5, seed=0)
    assert run(claim_of(Random.random, lambda case: None)).status == "inconclusive"
    assert run(claim_of(Random.random, lambda case: True)).status == "holds"
