"""Lemmas are rewritten for a solver that has merged equivalent literals."""

from copy import copy
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.examples.genhard import PHP

from envykit.sat.cube_worker import CubeWorker, Turn
from envykit.sat.equivalences import Equivalences
from envykit.sat.lemmas import Learnt, Lemma

LITERALS = st.sampled_from([x for v in range(1, 7) for x in (v, -v)])


@given(st.lists(st.tuples(LITERALS, LITERALS), max_size=8), st.lists(LITERALS, max_size=5))
def test_a_rewritten_clause_means_the_same_and_its_hints_prove_it(pairs, clause):
    equivalences, named = Equivalences(), {}
    for i, (old, new) in enumerate(pair for pair in pairs if abs(pair[0]) != abs(pair[1])):
        named[b"f%d" % i], named[b"b%d" % i] = {-old, new}, {old, -new}
        equivalences.replace(old, new, b"f%d" % i, b"b%d" % i)
    rewritten = equivalences.rewritten(clause)
    for true in map(set, product(*((v, -v) for v in range(1, 7)))):
        if all(true & binary for binary in named.values()):
            holds = rewritten is None or bool(true & set(rewritten[0]))
            assert holds == bool(true & set(clause))
    if rewritten is not None:
        literals, hints = rewritten
        assert not equivalences.affect(literals)
        false = set(literals)
        for hint in hints:
            (implied,) = named[hint] - false
            assert -implied not in false
            false.add(-implied)
        assert false >= set(clause)


@pytest.mark.parametrize("is_log", [False, True])
def test_only_two_opposite_lemmas_are_an_equivalence(is_log):
    bodies = [b"3 -17", b"17 -3", b"4 5", b"5 -4", b"-6", b"1 -2", b"2 -1 9", b"-7 -8", b"8 7"]
    names = [b"a.%d" % i if is_log else b"" for i in range(len(bodies))]
    ending = b" 0 12 a.0 0\n" if is_log else b" 0\n"
    lines = [(b"%s %s" % pair).lstrip() + ending for pair in zip(names, bodies, strict=True)]
    learnt = Learnt(lines, len(lines), is_log)
    assert list(learnt.equivalences()) == [(17, 3, *names[:2]), (8, -7, *names[-2:])]
    assert learnt.units == {-6: names[4]}


@pytest.mark.parametrize("solver_name", [None, b"a"])
def test_a_worker_does_not_take_back_a_merged_literal(solver_name):
    """It would if CaDiCaL's trace no longer showed the merging as `Learnt` expects."""
    worker = CubeWorker([*PHP(8).clauses, (-100, 1), (100, -1)])
    worker(Turn((), 600, {}, [], [], solver_name))
    solver = worker._driver._solver
    before = solver.nof_clauses()
    # This follows from the formula. Taking 100 back would add its two clauses too.
    lemma = Lemma((-100, -9, -17), b"b.1")
    log = worker(Turn((), 1, {}, [lemma], [], solver_name)).log
    assert worker._equivalences.count == 1
    assert solver.nof_clauses() - before <= 2
    assert log.startswith(b"a.s1 -1 -9 -17 0 a.") == (solver_name is not None)


def test_copies_of_a_worker_do_not_share_what_they_have_merged():
    fresh = CubeWorker([*PHP(8).clauses, (-100, 1), (100, -1)])
    copy(fresh)(Turn((), 600, {}, [], [], b"a"))
    log = copy(fresh)(Turn((), 1, {}, [Lemma((-100, -9, -17), b"c.1")], [], b"b")).log
    assert log and b"a." not in log
