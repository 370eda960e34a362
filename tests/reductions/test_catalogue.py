import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pysat.formula import CNF

import envykit
from envykit.generators.strategies import instances, sources
from envykit.problems import QUESTIONS
from envykit.reductions.ends import end_named
from envykit.reductions.registry import shipped
from tests.support import data_file

PRINTED = [(name, e.name) for name, r in shipped().items() for e in r.errata if e.refutable]


def test_the_catalogue_is_complete():
    assert len(shipped()) == 30
    steps = ("forward", "backward", "broken_structure", "unmet_promise")
    assert all(r.sizes and all(map(r().provides, steps)) for r in shipped().values())


@pytest.mark.parametrize("name", shipped())
def test_it_holds(name):
    report = envykit.verify_reduction(name, trials=4, seed=1)
    assert (report.status, report.undecided) == ("holds", 0), report


@pytest.mark.parametrize(("name", "erratum"), PRINTED)
@pytest.mark.slow
def test_each_erratum_alone_changes_an_answer(name, erratum):
    failure = envykit.verify_reduction(name, as_printed=[erratum], trials=24).counterexample
    assert envykit.solve(failure.source, method="brute").answer == "yes"
    assert envykit.solve(envykit.reduce(name, failure.source, as_printed=[erratum])).answer == "no"
    assert envykit.solve(envykit.reduce(name, failure.source)).answer == "yes"


@pytest.mark.parametrize("name", [name for name, r in shipped().items() if r.defaults])
@pytest.mark.slow
def test_another_value_of_d(name):
    assert envykit.verify_reduction(name, trials=2, options={"d": 5}).status == "holds"


@pytest.mark.parametrize(
    "name", ["clique-to-pef", "clique-to-envious", "is-to-max-envy", "is-to-location-lef"]
)
def test_k_above_the_number_of_vertices_stays_no(name):
    assert envykit.solve(envykit.reduce(name, nx.path_graph(2), 3)).answer == "no"


@pytest.mark.slow
def test_theorem_6_at_k_2():
    graph = envykit.Graph(range(8), list(nx.path_graph(8).edges), 2)
    assert envykit.verify_reduction("clique-to-unsatisfied", sources=[graph]).yes == 1


def test_refusals():
    with pytest.raises(envykit.InputError, match="must be regular"):
        envykit.reduce("regular-clique-to-envious", nx.path_graph(3), 2)
    with pytest.raises(envykit.InputError, match="starts from a graph"):
        envykit.reduce("clique-to-pef", CNF(from_clauses=[[1]]))
    with pytest.raises(envykit.InputError, match="above the limit"):
        envykit.reduce("3sat-to-lef-matching", envykit.Formula([[1], [2]], 10**6))


def test_myciel3_through_is_to_max_envy():
    graph = envykit.load(data_file("dimacs/myciel3.col"))
    result = envykit.solve(envykit.reduce("is-to-max-envy", graph, 5))
    assert envykit.check(
        graph, envykit.lift("is-to-max-envy", graph, result, 5), "independent-set", 5
    )
    assert envykit.solve(envykit.reduce("is-to-max-envy", graph, 6)).answer == "no"


def test_exhaustive_sources_are_up_to_isomorphism():
    def listed(question, largest):
        return [
            s
            for size in range(1, largest + 1)
            for s in end_named(question).kind.every(size, question)
        ]

    assert len(listed("clique", 4)) == 1 + 2 * 2 + 4 * 3 + 11 * 4
    assert len(listed("multicolored-is", 2)) == 1 + 2 * 2


@pytest.mark.parametrize("name", shipped())
@settings(max_examples=3)
@given(data=st.data())
def test_source_strategies_meet_the_promise(name, data):
    source = data.draw(sources(name))
    assert source.question == shipped()[name].source
    assert shipped()[name]().unmet_promise(source) is None


@settings(max_examples=5)
@given(data=st.data())
def test_source_strategies_understand_a_promise_that_yields(data):
    class EvenGraphs(shipped()["is-to-lef-envious"]):
        def unmet_promise(self, graph):
            if len(graph.vertices) % 2:
                yield "the number of vertices must be even"

    assert len(data.draw(sources(EvenGraphs)).vertices) % 2 == 0


@pytest.mark.parametrize("model", sorted({q.model for q in QUESTIONS}))
@settings(max_examples=15)
@given(data=st.data())
def test_instance_strategies_can_be_solved(model, data):
    problem = data.draw(instances(model))
    fast, slow = envykit.solve(problem), envykit.solve(problem, method="brute")
    assert (problem.model, fast.answer, fast.value) == (model, slow.answer, slow.value)


@pytest.mark.parametrize(
    ("name", "vertices", "k"),
    [("clique-to-envious", 5, 900), ("clique-to-pef", 5000, 3), ("clique-to-unsatisfied", 60, 40)],
)
def test_too_large_a_target_is_refused_before_it_is_padded_or_built(name, vertices, k):
    with pytest.raises(envykit.InputError, match="above the limit"):
        envykit.reduce(name, nx.cycle_graph(vertices), k)
