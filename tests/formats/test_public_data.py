import pytest

from envykit import InputError, load, solve
from tests.support import data_file


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("38-00000001.soi", 1),
        ("38-00000003.soi", 0),
        ("38-00000007.soi", 0),
        ("39-00000001.cat", 0),
    ],
)
def test_preflib_files(name, cost):
    instance = load(data_file(f"preflib/000{name}"))
    assert [solve(instance, q).value for q in ("envious", "max-envy", "total-envy")] == [cost] * 3


def test_a_toc_file_is_the_same_profile_as_its_soi():
    soi, toc = (load(data_file(f"preflib/00038-00000002.{kind}")) for kind in ("soi", "toc"))
    assert sorted(soi.ranks) == sorted(toc.ranks)


def test_more_voters_than_alternatives():
    with pytest.raises(InputError, match="146 agents but only 9 items"):
        load(data_file("preflib/00009-00000001.soc"))


@pytest.mark.parametrize(
    ("name", "edges", "clique", "independent"),
    [
        ("myciel3.col", 20, 2, 5),
        ("myciel4.col", 71, 2, 11),
        ("queen5_5.col", 160, 5, 5),
        ("huck.col", 301, 11, 27),
        ("johnson8-2-4.clq", 210, 4, 7),
        ("hamming6-4.clq", 704, 4, 12),
    ],
)
def test_dimacs_graphs(name, edges, clique, independent):
    graph = load(data_file(f"dimacs/{name}"))
    assert len(graph.edges) == edges
    for question, size in (("clique", clique), ("independent-set", independent)):
        answers = [solve(graph, question, k, time_limit=60).answer for k in (size, size + 1)]
        assert answers == ["yes", "no"]


@pytest.mark.parametrize("name", ["uf20-01", "uf20-02", "uf50-01", "uuf50-01"])
def test_satlib_formulas(name):
    expected = "no" if name.startswith("uuf") else "yes"
    assert solve(load(data_file(f"satlib/{name}.cnf"))).answer == expected


@pytest.mark.parametrize("year", [2, 4, 5, 6, 8])
def test_the_other_glasgow_years_are_solved(year):
    instance = load(data_file(f"preflib/00038-{year:08}.soi"))
    assert (solve(instance, "envious").value == 0) == (
        solve(instance, method="sat").answer == "yes"
    )
