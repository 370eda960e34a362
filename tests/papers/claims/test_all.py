from fractions import Fraction

import pytest

from envykit import claims
from envykit.papers.claims.running import all_claims
from envykit.papers.claims.sharing import _dorms


@pytest.mark.parametrize(
    "name", [name for name in all_claims() if name[:3] in ("cgw", "gll", "mms")]
)
def test_only_recorded_errata_are_refuted(name):
    (report,) = claims(name, trials=20)
    assert report.status == ("refuted" if all_claims()[name].erratum else "holds")


@pytest.mark.parametrize(
    ("name", "altered"),
    [
        ("mms-introduction", ["1234", "4231", "2341", "3412"]),
        ("cgw-example-1", ("a1 b1~a2", "a1 a2 b1", "a1 a2 b1")),
        ("cgw-example-2", "a1~b1 b2"),
        ("cgws-example-b.1", ("c1 a1", "b1 a1", "b1 a1", "a1~b1")),
        ("gll-example-4.7", (3, [[1, 2, 3]] * 9, [[0, 1]])),
        ("cgws-example-b.4", ("a1 a2 b1", "a1~b1 a2", "a1 b1 a2")),
        ("gll-example-5.8", _dorms(3, [[1, 2, 3]] * 9, [[0, 1, 2], [3, 4, 5], [6, 7, 8]])),
        ("gll-example-5.8-repaired", _dorms(4, [[1, 2, 3, 4, 5]] * 20, [[0, 1, 2, 4]])),
        ("gll-no-ef", (2, 1)),
        ("gll-prop-not-ef", (1, 0, 1)),
        ("gll-prop-not-ef", (1, 0, 3)),
        ("mms-theorem-8.15-repaired", 5),
        ("mms-theorem-4.13-ratio", (100, Fraction(1), Fraction(-1, 2))),
    ],
)
def test_an_altered_example_fails(name, altered):
    assert all_claims()[name].test(altered) is False
