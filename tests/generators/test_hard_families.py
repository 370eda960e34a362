import csv
import hashlib
import json
from collections import Counter
from random import Random

import numpy as np
import pytest
from pysat.formula import CNF
from pysat.solvers import Glucose4
from scipy.stats import mannwhitneyu

from envykit import InputError, check, generate, load, solve
from envykit.formats import dumps
from envykit.generators.covers import planted
from envykit.generators.hard_families import HARD_FAMILIES
from envykit.generators.labelled_sources import KINDS, labelled_source
from envykit.generators.suite import generate_suite
from envykit.generators.witnessed import check_obstruction, witnessed_instance

each_family = pytest.mark.parametrize("family", HARD_FAMILIES)


def drawn(family, agents, is_yes, seed=0):
    instance, decision = witnessed_instance(family, Random(seed), agents, is_yes)
    return instance, json.loads(json.dumps(decision.witness))


@each_family
def test_labels_agree_with_the_solver(family):
    for seed in range(12):
        instance, _ = drawn(family, 11 + seed % 3, is_yes := seed % 2 == 0, seed)
        assert solve(instance, method="sat").answer == ("yes" if is_yes else "no")


@each_family
def test_every_small_size_gives_both_answers_with_that_many_agents(family):
    for agents in range(HARD_FAMILIES[family].fewest_agents, 34):
        assert {len(drawn(family, agents, is_yes)[0].agents) for is_yes in (True, False)} == {
            agents
        }


@each_family
def test_witnesses_are_apart_and_pass_their_checks(family, tmp_path):
    entries = generate(family, tmp_path, agents=40, count=2)["instances"]
    assert {entry["answer"] for entry in entries} == {"yes", "no"}
    for entry in entries:
        instance = load(tmp_path / entry["file"])
        witness = json.loads((tmp_path / entry["witness"]).read_text())
        assert witness["answer"] == entry["answer"]
        if entry["answer"] == "yes":
            assert check(instance, witness["allocation"])
        else:
            assert check_obstruction(instance, witness["obstruction"])


@each_family
def test_an_obstruction_fits_only_its_own_instance(family):
    instance, witness = drawn(family, 24, False)
    good = witness["obstruction"]
    assert not check_obstruction(drawn(family, 24, True)[0], good)
    assert not check_obstruction(drawn(family, 25, False)[0], good)
    if instance.is_cost:
        assert not check_obstruction(instance.asking(bound=instance.bound + 1), good)
    weights = good["weights"]
    for wrong in (
        {"weights": [weights[0] + 1, *weights[1:]]},
        {"weights": [0] * len(weights)},
        {"modulus": 1},
        {"times": good["times"] + 1},
        {"columns": good["columns"][1:]},
        {"columns": [column[1:] for column in good["columns"]]},
        {"agents": good["agents"][::-1]},
        {"agents": good["agents"][:1] * 24},
        {"family": next(other for other in HARD_FAMILIES if other != family)},
    ):
        assert not check_obstruction(instance, good | wrong), wrong


@pytest.mark.parametrize(
    "wrong",
    [
        {"family": []},
        {"modulus": 0},
        {"weights": [0.5]},
        {"columns": [1]},
        {"columns": [[[0]]]},
        {"columns": [[0, [0, 2]]]},
        {"items": 3},
    ],
)
def test_a_malformed_obstruction_is_bad_input(wrong):
    instance, witness = drawn("sharing-hard", 12, False)
    with pytest.raises(InputError, match=f"obstruction.{next(iter(wrong))}"):
        check_obstruction(instance, witness["obstruction"] | wrong)


def leaves(data):
    """Every key, name and number in JSON data."""
    if isinstance(data, dict):
        return leaves(list(data.items()))
    return [x for part in data for x in leaves(part)] if isinstance(data, list | tuple) else [data]


def simple_counts(instance):
    """The names, how often names occur, the lengths of the lists, and all the numbers."""
    fields, named = instance.fields(), {*instance.agents, *instance.items}
    mentions = Counter(leaves(fields))
    tables = [table for table in fields.values() if isinstance(table, dict)]
    return (
        (instance.agents, instance.items),
        sorted(count for name, count in mentions.items() if name in named),
        {other: count for other, count in mentions.items() if other not in named},
        [sorted(len(leaves(row)) for row in table.values()) for table in tables],
        [sorted(Counter(ends).values()) for ends in zip(*fields.get("edges", ()), strict=True)],
    )


def sums_of_externalities(instance):
    """What each agent gives, and what each receives."""
    rows, everyone = instance.externality, range(len(instance.agents))
    given = sorted(sum(row.values()) for row in rows)
    return given, sorted(sum(row.get(agent, 0) for row in rows) for agent in everyone)


def tells_apart(yes, no):
    return mannwhitneyu(yes, no).pvalue < 0.001


@each_family
@pytest.mark.slow
def test_size_names_order_and_counts_do_not_tell_the_answer(family):
    yes, no = ([drawn(family, 24, b, 2 * seed + b)[0] for seed in range(30)] for b in (True, False))
    first = simple_counts(yes[0])
    for instance in yes + no:
        counts = simple_counts(instance)
        assert (counts[0], counts[3]) == (first[0], first[3])
        if family == "sharing-hard":
            # Its numbers are random, so their sums are compared here, and their spread below.
            assert sums_of_externalities(instance) == sums_of_externalities(yes[0])
        else:
            assert counts[2] == first[2]
    for statistic in (
        lambda x: len(dumps(x)),
        lambda x: sum(count**2 for count in simple_counts(x)[1]),
        lambda x: sum(n**2 for n in leaves(x.fields()) if isinstance(n, int)),
        lambda x: sum(count**2 for ends in simple_counts(x)[4] for count in ends),
        lambda x: dumps(x).count(f'"{x.agents[0]}"'),
        lambda x: dumps(x).count(f'"{x.items[0]}"'),
    ):
        samples = [list(map(statistic, side)) for side in (yes, no)]
        assert len({*samples[0], *samples[1]}) == 1 or not tells_apart(*samples)


@each_family
@pytest.mark.slow
def test_overlaps_tell_neither_the_answer_nor_the_hidden_columns(family):
    def overlaps(cover):
        table = np.array([[c.get(row, 0) for row in range(cover.rows)] for c in cover.columns])
        return ((table @ table.T) ** 2).sum(axis=1)

    shape = HARD_FAMILIES[family].shape(32)
    yes, no = ([planted(Random(2 * s + b), shape, b) for s in range(25)] for b in (True, False))
    assert not tells_apart(*([sum(overlaps(p.cover)) for p in side] for side in (yes, no)))
    hidden = [overlap for p in yes for overlap in overlaps(p.cover)[p.hidden]]
    assert not tells_apart(hidden, [overlap for p in yes for overlap in overlaps(p.cover)])
    assert not tells_apart(
        [c for p in yes for c in p.hidden], [*range(len(yes[0].cover.columns))] * 25
    )


def test_the_files_order_does_not_tell_the_answer(tmp_path):
    entries = generate("sharing-hard", tmp_path, agents=11, count=40)["instances"]
    assert 4 <= sum(entry["answer"] == "yes" for entry in entries[::2]) <= 16


def test_resuming_restores_a_lost_witness(tmp_path):
    before = generate("house-hard", tmp_path, count=2)
    (tmp_path / before["instances"][1]["witness"]).unlink()
    assert generate("house-hard", tmp_path, count=2, resume=True) == before
    assert (tmp_path / before["instances"][1]["witness"]).exists()


def test_the_suite_lists_its_files(tmp_path):
    entries = generate_suite(tmp_path, agents=[13, 11])["instances"]
    assert Counter((e["grade"], e["agents"], e["answer"]) for e in entries) == {
        (grade, agents, answer): 4
        for grade, agents in enumerate((11, 13), 1)
        for answer in ("yes", "no")
    }
    with (tmp_path / "manifest.csv").open() as table:
        assert [row["file"] for row in csv.DictReader(table)] == [e["file"] for e in entries]
    for entry in entries:
        assert (
            hashlib.sha256((tmp_path / entry["file"]).read_bytes()).hexdigest() == entry["sha256"]
        )
        assert load(tmp_path / entry["file"]).bound == entry["bound"]
        with Glucose4(CNF(from_file=str(tmp_path / entry["cnf"])).clauses) as other_solver:
            assert other_solver.solve() == (entry["answer"] == "yes")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("question", ["sat", "x3c", "clique", "independent-set", "multicolored-is"])
def test_a_labelled_source_has_its_answer(kind, question):
    for size in range(9, 25):
        source, witness = labelled_source(Random(size), kind, question, size, True)
        assert check(source, witness)
        source, witness = labelled_source(Random(size), kind, question, size, False)
        assert (solve(source, method="sat").answer, witness) == ("no", None)


@pytest.mark.parametrize(
    ("family", "source"),
    [
        ("3sat-to-lef-two-cliques", "counting"),
        ("x3c-to-ef-tg", "counting"),
        ("regular-clique-to-envious", "counting"),
        ("multicolored-is-to-lef", "counting"),
        ("is-to-location-lef", "parity"),
    ],
)
def test_a_labelled_source_gives_its_answer_to_the_target(family, source, tmp_path):
    for entry in generate(family, tmp_path, source=source, count=2)["instances"]:
        assert solve(load(tmp_path / entry["file"])).answer == entry["answer"]


@pytest.mark.parametrize(
    ("family", "settings", "message"),
    [
        ("house-hard", {"agents": 9}, "at least 10"),
        ("house-hard", {"harden": 1}, "no longer"),
        ("house-hard", {"source": "parity"}, "takes only"),
        ("clique-to-pef", {"source": "xor"}, "expected one of"),
        ("biclique-to-envious", {"source": "counting"}, "no counting source"),
        ("clique-to-pef", {"source": "parity", "size": 5}, "at least 9"),
        ("b2sat-to-lef-dense", {"source": "parity"}, "does not apply"),
    ],
)
def test_bad_settings_write_nothing(family, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        generate(family, tmp_path / "out", **settings)
    assert not (tmp_path / "out").exists()
