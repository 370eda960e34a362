import gzip
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envykit
from envykit import InputError, load, save, solve
from envykit.generators.small import small_problem
from envykit.models import QUESTIONS
from tests.support import data_file

PREFLIB = """# DATA TYPE: toi
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# ALTERNATIVE NAME 1: Café: one
# ALTERNATIVE NAME 2: two
# ALTERNATIVE NAME 3: three
2: 2,{1,3}
1: {},3
"""
CNF = "c x\np cnf 3 2\n1 -2\n 3 0 -1 0\n%\n0\n"
GRAPH = "c x\np col 3 4\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n"
TEXTS = [PREFLIB, CNF, GRAPH, *(p.read_text() for p in sorted(Path("examples").glob("*.json")))]
HOUSE = '{"format": "envykit/1", "model": "house", "agents": ["a"], "items": ["x"], %s}'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / "input"

    def read(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path)

    read.path = path
    return read


def test_what_each_format_means(read):
    house = read(PREFLIB)
    assert (house.agents, house.items) == (("1", "2", "3"), ("Café: one", "two", "three"))
    assert house.ranks == ((1, 0, 1), (1, 0, 1), (1, 1, 0))
    assert read(CNF) == envykit.Formula([[1, -2, 3], [-1]])
    assert read(GRAPH) == envykit.Graph([1, 2, 3], [(1, 2), (2, 3)])


@given(question=st.sampled_from(QUESTIONS), seed=st.integers(0, 9999))
def test_write_then_read(read, question, seed):
    problem = small_problem(Random(seed), question.model, question.name)
    save(problem, read.path)
    assert load(read.path) == problem


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_encodings_and_line_endings(read, text):
    windows = text.replace("\n", "\r\n")
    for data in (
        windows.encode("utf-8-sig"),
        windows.encode("utf-16"),
        gzip.compress(text.encode()),
    ):
        assert read(data) == read(text)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        (HOUSE % '"preferances": {}', "did you mean 'preferences'"),
        (HOUSE % '"preferences": {"a": [], "a": []}', "key 'a': the key is repeated"),
        (HOUSE % '"preferences": {"b": []}', "unknown agent 'b'"),
        (HOUSE[:40], "line 1.*truncated"),
        ('{"a":' * 10**5, "nested too deeply"),
        (PREFLIB.encode("cp1252"), "line 4: .*save it as UTF-8"),
        (PREFLIB.replace("2: 2", "1000000000: 2"), "line 7: .*above the limit"),
        (PREFLIB.replace("1: {},3\n", ""), "3 voters.*truncated"),
        (PREFLIB.replace("{1,3}", "{1,2}"), "line 7: alternative 2 is repeated"),
        ("p edge 4000000000 0", "line 1: .*above the limit"),
        ("p edge 3 2\ne 1 2", "2 edges.*truncated"),
        ("p edge 3 1\ne 1 4", "line 2: "),
        ("p cnf 2 1\n1 2", "no closing 0"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_name_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read(content)


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_mutated_input_is_read_or_refused(read, text):
    rng, refused = Random(0), 0
    for _ in range(300):
        start = rng.randrange(len(text))
        filler = rng.choice(
            ["", "[", "{}", "-1", "0", "null", "1e999", '"', ",", "[[]]", "\n", "²"]
        )
        try:
            assert read(text[:start] + filler + text[start + rng.randint(0, 6) :]).fields()
        except InputError:
            refused += 1
    assert refused > 50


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
