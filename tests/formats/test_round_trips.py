"""Write, with another library where there is one, then read."""

import csv
import io
from fractions import Fraction
from random import Random

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF

from envykit import Formula, NetworkInstance, SharingInstance, load, save
from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS

seeds = st.integers(0, 9999)
NAMES = ["Ann", "Bo", "Chloé", "de la Tour", "O'Neil, J.", 'say "hi"', "a;b", "李", "<b>&", "=1+1"]


def random_graph(rng):
    return nx.gnp_random_graph(rng.randint(2, 9), rng.uniform(0.3, 1), rng.randrange(999))


def assert_same_graph(found, graph):
    assert set(found.vertices) == set(map(str, graph))
    assert set(map(frozenset, found.edges)) == {frozenset(map(str, e)) for e in graph.edges}


def as_csv(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


@given(question=st.sampled_from(QUESTIONS), seed=seeds)
def test_json(write, question, seed):
    problem, path = small_problem(Random(seed), question.model, question.name), write("")
    save(problem, path)
    assert load(path) == problem


@given(seed=seeds, delimiter=st.sampled_from(",;\t"), cells=st.sampled_from(["utilities", "ranks"]))
def test_tables(read, seed, delimiter, cells):
    rng = Random(seed)
    items = rng.sample(NAMES, rng.randint(1, 6))
    agents = rng.sample(NAMES, rng.randint(1, len(items)))
    numbers = [[rng.choice([1, 2, 3, 0.5, 2.25, 10]) for _ in items] for _ in agents]
    mark = "," if delimiter == ";" else "."
    body = [
        [a, *(str(x).replace(".", mark) for x in r)] for a, r in zip(agents, numbers, strict=True)
    ]
    found = read(as_csv([["agent", *items], *body], delimiter), cells=cells)
    assert (list(found.agents), list(found.items)) == (agents, items)
    for ranks, row in zip(found.ranks, numbers, strict=True):
        levels = sorted(set(row), reverse=cells == "utilities")
        assert list(ranks) == [levels.index(x) for x in row]


@given(seed=seeds)
def test_preflib(read, seed):
    house = small_problem(Random(seed), "house", "ef")
    lines = [f"# NUMBER ALTERNATIVES: {len(house.items)}"]
    lines += (f"# ALTERNATIVE NAME {i}: {name}" for i, name in enumerate(house.items, 1))
    for tiers in house.tiers:
        lines.append("1: " + ",".join(f"{{{','.join(str(i + 1) for i in t)}}}" for t in tiers))
    found = read("\n".join(lines))
    assert (found.items, found.ranks) == (house.items, house.ranks)


@given(seed=seeds)
def test_dimacs(read, seed):
    graph = nx.convert_node_labels_to_integers(random_graph(Random(seed)), 1)
    lines = [f"p edge {len(graph)} {graph.size()}", *(f"e {u} {v}" for u, v in graph.edges)]
    assert_same_graph(read("\n".join(lines)), graph)
    cnf = CNF(from_clauses=small_problem(Random(seed), "formula", "sat").fields()["clauses"])
    assert read(cnf.to_dimacs()) == Formula(cnf.clauses)


@given(seed=seeds, order=st.sampled_from([2, 5, 28, 36, 49, 60, 62, 63, 70]), header=st.booleans())
def test_graph6(read, seed, order, header):
    """At some orders the first character is one that another format starts with."""
    graph = nx.gnp_random_graph(order, 0.3, seed)
    assert_same_graph(read(nx.to_graph6_bytes(graph, header=header)), graph)


@given(seed=seeds)
def test_graphml(read, seed):
    graph = nx.relabel_nodes(random_graph(Random(seed)), dict(enumerate(NAMES)))
    assert_same_graph(read("\n".join(nx.generate_graphml(graph))), graph)


@given(seed=seeds, data=st.booleans(), delimiter=st.sampled_from(" ,\t"))
def test_edge_lists(read, seed, data, delimiter):
    graph = nx.Graph([(0, 1), *random_graph(Random(seed)).edges])
    text = "\n".join(nx.generate_edgelist(graph, delimiter, data))
    assert_same_graph(read(text, "graph.edges"), graph)


@given(seed=seeds, directed=st.booleans(), kind=st.sampled_from(["csv", "graphml", "networkx"]))
def test_a_table_with_a_graph(read, write, seed, directed, kind):
    rng, people = Random(seed), NAMES[:4]
    graph = nx.relabel_nodes(nx.gnp_random_graph(4, 0.5, seed, directed), dict(enumerate(people)))
    nx.set_edge_attributes(
        graph, {edge: rng.choice([1, 0.1, 2.5]) for edge in graph.edges}, "weight"
    )
    if kind == "csv":
        source = write(as_csv([("from", "to", "weight"), *graph.edges(data="weight")], ","), "g")
    else:
        source = graph if kind == "networkx" else write("\n".join(nx.generate_graphml(graph)), "g")
    table = as_csv([["", "x", "y"], *([name, 0.1, 2] for name in people)], ",")
    wishes = {name: ["y", "x"] for name in people}
    network = read(table, network=source, directed=directed)
    assert network.neighbours == NetworkInstance(people, ["x", "y"], wishes, graph).neighbours
    values = {name: {"x": Fraction(1, 10), "y": 2} for name in people}
    expected = SharingInstance(people, ["x", "y"], {"x": 1, "y": 3}, values, graph)
    sizes = rng.choice(["1,3", "y=3, x=1", [1, 3], write("Rooms\nroom;beds\ny;3\nx;1\n", "sizes")])
    assert read(table, friends=source, capacities=sizes, directed=directed) == expected
