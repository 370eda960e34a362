"""Each checker against the problem's textbook definition, written here a second time."""

from itertools import combinations, permutations, product
from random import Random

import networkx as nx
import pytest

import envykit
from envykit import (
    BinPacking,
    GoodsInstance,
    InputError,
    Partition,
    SetCover,
    SubsetSum,
    ThreeDimensionalMatching,
    ThreePartition,
    check,
    count,
    solve,
)
from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS
from envykit.problems.questions import CLASSES
from tests.support import INSTANCES


def subsets(things, most=None):
    sizes = range(len(things) + 1 if most is None else most + 1)
    return (subset for size in sizes for subset in combinations(things, size))


def in_equal_triples(numbers):
    orders = permutations(numbers)
    return any(len({sum(p[i : i + 3]) for i in range(0, len(p), 3)}) == 1 for p in orders)


def packs(p):
    return any(
        all(
            sum(x for x, at in zip(p.sizes, bins, strict=True) if at == b) <= p.capacity
            for b in bins
        )
        for bins in product(range(p.bins), repeat=len(p.sizes))
    )


def as_networkx(graph):
    return nx.Graph({vertex: list(around) for vertex, around in graph.adjacent.items()})


DEFINITIONS = {
    "partition": lambda p: any(2 * sum(s) == sum(p.numbers) for s in subsets(p.numbers)),
    "subset-sum": lambda p: p.target in map(sum, subsets(p.numbers)),
    "3-partition": lambda p: in_equal_triples(p.numbers),
    "bin-packing": packs,
    "vertex-cover": lambda g: any(
        all(u in s or v in s for u, v in g.edges) for s in subsets(g.vertices, g.k)
    ),
    "dominating-set": lambda g: any(
        nx.is_dominating_set(as_networkx(g), s) for s in subsets(g.vertices, g.k)
    ),
    "3-colouring": lambda g: any(
        nx.is_bipartite(as_networkx(g).subgraph(set(g.vertices) - set(s)))
        for s in subsets(g.vertices)
        if not as_networkx(g).subgraph(s).edges
    ),
    "hamiltonian-cycle": lambda g: len(g.vertices) in map(len, nx.simple_cycles(as_networkx(g))),
    "set-cover": lambda p: any(set().union(*s) == set(p.elements) for s in subsets(p.sets, p.k)),
    "3d-matching": lambda p: any(sorted(sum(s, ())) == sorted(p.elements) for s in subsets(p.sets)),
}


@pytest.mark.parametrize("name", DEFINITIONS)
def test_every_route_gives_the_answer_of_the_definition(name):
    question, seen = next(q for q in QUESTIONS if q.name == name), set()
    for seed in range(INSTANCES):
        problem = small_problem(Random(seed), question.model, name)
        expected = "yes" if DEFINITIONS[name](problem) else "no"
        for method in ("auto", "sat", "brute"):
            result = solve(problem, method=method)
            assert result.answer == expected, (problem, method)
            assert expected == "no" or check(problem, result.witness)
        seen.add(expected)
    assert seen == {"yes", "no"}


FAIRNESS = {
    "ef": lambda own, his: own >= sum(his),
    "ef1": lambda own, his: not his or any(own >= sum(his) - x for x in his),
    "efx": lambda own, his: all(own >= sum(his) - x for x in his if x > 0),
    "efx0": lambda own, his: all(own >= sum(his) - x for x in his),
}


@pytest.mark.parametrize("question", FAIRNESS)
def test_goods_are_judged_by_the_definition(question):
    outcomes = set()
    for seed in range(INSTANCES // 2):
        goods, fair = GoodsInstance.sample(Random(seed), 4 + seed % 3, question), 0
        values = goods.values
        for owners in product(goods.agents, repeat=len(goods.items)):
            held = list(zip(goods.items, owners, strict=True))
            bundles = {a: [g for g, owner in held if owner == a] for a in goods.agents}
            worth = {
                (a, b): [values[a].get(g, 0) for g in bundles[b]] for a in bundles for b in bundles
            }
            expected = all(FAIRNESS[question](sum(worth[a, a]), worth[a, b]) for a, b in worth)
            assert check(goods, bundles).ok == expected, (goods, bundles)
            fair += expected
            outcomes.add(expected)
        assert count(goods) == fair
        assert solve(goods).answer == ("yes" if fair else "no")
    assert outcomes == {True, False}


SQUARE = envykit.Graph(list("abcd"), map(list, ["ab", "bc", "cd", "da"]))
HEIRS = GoodsInstance(["ann", "bo"], ["x", "y"], {})


@pytest.mark.parametrize(
    ("problem", "wrong", "reason"),
    [
        (Partition([2, 4, 2]), [0, 0], "one side has 2"),
        (SubsetSum([2, 3], 4), [0, 0], "add up to 2"),
        (ThreePartition([1, 1, 1, 1, 2, 4]), [[0, 1, 2, 4], [3, 5]], "not three numbers"),
        (ThreePartition([1] * 6), [[0, 1, 2], [0, 1, 2]], "not in exactly one group"),
        (BinPacking([2, 2, 2], 3, 2), [[0], [1], [2]], "3 bins are used"),
        (BinPacking([2, 2, 2], 3, 2), [[0], [1]], "not in exactly one bin"),
        (SQUARE.asking("vertex-cover", 2), ["a", "b", "c"], "more than 2"),
        (SQUARE.asking("dominating-set", 2), ["a"], "neither c nor"),
        (SQUARE.asking("3-colouring"), [["a"], ["b"], ["c"], ["d"]], "4 colours"),
        (SQUARE.asking("3-colouring"), [["a", "c"], ["b"]], "d does not have"),
        (SQUARE.asking("hamiltonian-cycle"), ["a", "b", "a", "b"], "visited 2 times"),
        (SQUARE.asking("hamiltonian-cycle"), ["a", "c", "b", "d"], "not adjacent"),
        (SetCover([1, 2], [[1], [2]], 1), [[1], [2]], "more than 1"),
        (ThreeDimensionalMatching([[1], [2], [3]], [[1, 2, 3]]), [[1, 2, 3]] * 2, "2 times"),
        (HEIRS, {"ann": ["x"]}, "y is not given"),
        (HEIRS, {"ann": ["x", "y"], "bo": ["x"]}, "x is not given"),
    ],
)
def test_wrong_answers_are_rejected(problem, wrong, reason):
    assert reason in check(problem, wrong).reasons[0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Partition([1, -2]), r"numbers\[1\]: must be at least 0"),
        (lambda: ThreePartition([1, 2]), "expected 3, 6, 9"),
        (lambda: SetCover([1], [[2]], 1), r"sets\[0\]: unknown element"),
        (lambda: ThreeDimensionalMatching([[1], [1], [2]], []), "repeated"),
        (lambda: ThreeDimensionalMatching([[1], [2], [3]], [[2, 1, 3]]), "of side 1"),
        (lambda: check(Partition([1, 1]), [2]), "no position"),
        (lambda: solve(SQUARE, "3-colouring", 3), "takes no bound"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_sizes_beyond_brute_force():
    rng = Random(0)
    numbers = [2 * rng.randint(1, 10**4) for _ in range(200)]
    assert solve(SubsetSum(numbers, sum(numbers[::3]))).answer == "yes"
    assert solve(SubsetSum(numbers, 10**5 + 1)).answer == "no"
    assert solve(BinPacking([*range(1, 40)], 40, 20)).answer == "yes"
    assert solve(BinPacking([*range(1, 40)], 40, 19)).answer == "no"
    assert solve(nx.dodecahedral_graph(), "hamiltonian-cycle").answer == "yes"
    assert solve(nx.petersen_graph(), "hamiltonian-cycle").answer == "no"
    assert solve(nx.mycielski_graph(5), "3-colouring").answer == "no"


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda q: f"{q.model}-{q.name}")
def test_test_instances_keep_their_promises(question):
    """Restyling keeps the answer, shrinking ends, and every draw asks the question."""
    kind, rng = CLASSES[question], Random(0)
    drawn = [kind.sample(rng, 4, question.name) for _ in range(4)]
    for problem in [*drawn, *list(kind.shapes(rng, 5, question.name))[::5]]:
        problem = rng.choice(problem.retuned())
        assert problem.asking() == problem
        restyled = problem.restyled(rng).asking()
        assert solve(restyled).answer == solve(problem).answer, (problem, restyled)
        assert problem.features().keys() == restyled.features().keys()
        assert all(other.question == question.name for other in problem.nearby())
        visited = set()
        while problem is not None:
            assert problem not in visited
            visited.add(problem)
            problem = next(problem.smaller(), None)
