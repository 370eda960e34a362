"""The claims of BEY hold, but for the one kept as printed; and their tests can fail."""

from random import Random

import pytest

from envykit.papers.claims.running import all_claims
from envykit.problems import NetworkInstance
from tests.support import INSTANCES

CLAIMS = {name: claim for name, claim in all_claims().items() if name.startswith("bey-")}


def outcomes(claim):
    return {claim.test(case) for case in claim.cases(Random(0), INSTANCES)} - {None}


@pytest.mark.parametrize("name", CLAIMS)
def test_claim(name):
    claim = CLAIMS[name]
    if claim.erratum:
        assert False in outcomes(claim)
    else:
        assert outcomes(claim) == {True}


@pytest.mark.parametrize(
    ("name", "altered"),
    [
        (
            "bey-example-1",
            [["chop", "mow", "trim"], ["mow", "chop", "trim"], ["trim", "chop", "mow"]],
        ),
        ("bey-example-2", ["acbde", "cabde", "abdce", "badce", "cebad"]),
        ("bey-lemma-3-closed-form", "1 - n / (6 * (n - 1))"),
    ],
)
def test_an_altered_example_fails(name, altered):
    assert CLAIMS[name].test(altered) is False


def test_ties_are_outside_the_premise():
    indifferent = NetworkInstance(["a", "b"], ["x", "y"], {"a": [], "b": []}, [("a", "b")])
    assert CLAIMS["bey-observation-2"].test(indifferent) is None
