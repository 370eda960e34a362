"""What the errata say of themselves."""

import json
from random import Random

import pytest
from typer.testing import CliRunner

from envykit import solve
from envykit.certificates.proving import proves_no
from envykit.cli import app
from envykit.definitions.checking import cost
from envykit.papers.claims.congestion import with_pinned_agents
from envykit.papers.claims.running import all_claims, all_errata, claims
from envykit.papers.errata import showcase_of
from envykit.problems import Choice
from envykit.reductions.erratum import GRADES, Erratum

AS_PRINTED = {claim.erratum.name: claim for claim in all_claims().values() if claim.erratum}


def test_each_is_listed_with_its_grade_and_whether_the_result_stands():
    lines = CliRunner().invoke(app, ["list", "errata", "--json"]).stdout.splitlines()
    rows = {row["name"]: row for row in map(json.loads, lines)}
    assert list(rows) == [erratum.name for erratum in all_errata()]
    for row in rows.values():
        assert row["grade"] in GRADES and row["result_stands"] is True and row["consequence"]
    assert (rows["E4"]["grade"], rows["CGW-2"]["grade"]) == ("typo", "algorithm")


def test_an_erratum_of_the_users_own_needs_no_grade():
    assert not Erratum("X", "where", "printed", "repair", False).refutable


@pytest.mark.parametrize("name", AS_PRINTED)
def test_the_showcase_is_reported_and_a_search_finds_a_counterexample_too(name):
    claim = AS_PRINTED[name]
    (report,) = claims(claim.name, trials=0)
    assert report.counterexample is claim.showcase.case
    assert any(claim.test(case) is False for case in claim.cases(Random(0), 100))


@pytest.mark.parametrize("erratum", [e for e in all_errata() if e.refutable], ids=lambda e: e.name)
@pytest.mark.slow
def test_every_no_has_a_literal_certificate(erratum):
    no_instance = showcase_of(erratum).no_instance
    # These two rest on arithmetic: a count of dorms, and a ratio of welfares.
    assert (no_instance is None) == (erratum.name in ("GLL-1", "MMS-2"))
    assert no_instance is None or proves_no(no_instance, 120, literal=True)


def test_the_printed_xp_algorithm_gives_one_where_the_optimum_is_two():
    instance = AS_PRINTED["CGW-2"].showcase.case.asking("unsatisfied-tg")
    assert list(with_pinned_agents(instance, 0)) == []
    returned = list(with_pinned_agents(instance, 1))
    assert returned and all(cost(instance, Choice(held)) is None for held in returned)
    assert {solve(instance, method=m).value for m in ("brute", "guess-unsatisfied")} == {2}


@pytest.mark.parametrize("name", ["E1", "E2", "E3"])
@pytest.mark.slow
def test_the_clique_errata_are_shown_on_a_triangle_at_least(name):
    erratum = next(erratum for erratum in all_errata() if erratum.name == name)
    assert showcase_of(erratum).case.size >= 3
