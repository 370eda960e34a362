"""What a file says must not be dropped, or replaced by a default, without a word."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from envykit import HouseInstance, InputError, load, price_of_fairness


def test_a_voter_who_approves_nothing(tmp_path):
    file = tmp_path / "votes.cat"
    file.write_text("# NUMBER ALTERNATIVES: 4\n2: {1},{2,3,4}\n1: {},{1,2,3,4}\n")
    direct = HouseInstance([1, 2, 3], [1, 2, 3, 4], {1: [1], 2: [1], 3: []})
    assert price_of_fairness(load(file)) == price_of_fairness(direct) == math.inf


def test_a_row_of_zeros_approves_nothing(tmp_path):
    file = tmp_path / "votes.csv"
    file.write_text("who,w,x,y,z\nann,1,0,0,0\nbo,1,0,0,0\ncy,0,0,0,0\n")
    assert price_of_fairness(load(file)) == math.inf


def dorms(tmp_path, friends):
    table = tmp_path / "dorms.csv"
    table.write_text("who,north\nann,1\nbo,2\n")
    return load(table, capacities=2, friends=friends)


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_graphml, None])
@pytest.mark.parametrize(("name", "worth"), [("strength", 1), ("weight", 7)])
def test_weights_under_another_name_get_a_note(tmp_path, write, name, worth):
    friends = nx.Graph([("ann", "bo", {name: 7})])
    if write:
        write(friends, tmp_path / "friends")
    instance = dorms(tmp_path, tmp_path / "friends" if write else friends)
    assert instance.externality == ({1: worth}, {0: worth})
    assert any("counts as 1" in note for note in instance.notes) == (worth == 1)


@pytest.mark.parametrize(("domain", "worth"), [("graph", 1), ("port", 1), ("edge", 5), ("all", 5)])
def test_only_a_key_for_edges_lends_them_its_default(tmp_path, domain, worth):
    (tmp_path / "friends").write_text(
        f'<graphml><key id="w" for="{domain}" attr.name="weight"><default>5</default></key>'
        '<graph><node id="ann"/><node id="bo"/><edge source="ann" target="bo"/></graph></graphml>'
    )
    assert dorms(tmp_path, tmp_path / "friends").externality[0] == {1: worth}


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64, np.longdouble])
def test_numpy_floats_of_every_width(tmp_path, kind):
    friends = nx.Graph([("ann", "bo", {"weight": kind("0.1")})])
    assert dorms(tmp_path, friends).externality[0] == {1: Fraction(1, 10)}
    assert HouseInstance([kind(1.5)], ["x"], {}, question="envious", bound=kind(2)).bound == 2
    friends["ann"]["bo"]["weight"] = kind("nan")
    with pytest.raises(InputError, match="finite"):
        dorms(tmp_path, friends)
