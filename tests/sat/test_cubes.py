"""Cubes on small formulas. Turns are made tiny here, so that even these are split."""

import json
import resource
from collections import Counter
from copy import copy
from fractions import Fraction
from random import Random

import pytest
from pysat.examples.genhard import PHP

from envykit.certificates.proving import write_refutation
from envykit.certificates.refutations import check_refutation
from envykit.errors import InputError, SolverError
from envykit.runner.pools import Lost
from envykit.sat import cube_worker, cubes, worker_options
from envykit.sat.cubes import CubeSolver, Splitting
from envykit.sat.driver import Driver
from envykit.sat.exchange import Exchange
from envykit.sat.export import Export
from envykit.solving.rule_search import finished
from tests.cubing import make_turns_tiny

PIGEONS = Export("", 0, 42, PHP(6).clauses, tuple)


class Shuffled:
    """Workers in this process. They reply in any order, and some die."""

    def __init__(self, worker, size, seed):
        self.idle, self.fresh, self.rng = list(range(size)), worker, Random(seed)
        self.workers, self.busy, self.deaths, self.size = {}, {}, 2, size

    def submit(self, number, turn):
        self.busy[number] = self.workers.setdefault(number, copy(self.fresh))(turn)

    def reply(self):
        number = self.rng.choice(sorted(self.busy))
        outcome = self.busy.pop(number)
        if self.deaths and self.rng.random() < 0.1:
            self.idle.append(self.size + self.deaths)
            self.deaths -= 1
            return number, Lost()
        self.idle.append(number)
        return number, outcome

    def close(self):
        pass


@pytest.fixture(autouse=True)
def shuffled_workers(monkeypatch):
    make_turns_tiny(monkeypatch)
    rng = Random(0)
    monkeypatch.setattr(Splitting, "pool", lambda self, w: Shuffled(w, self.threads, rng.random()))


def random_formula(rng, variables):
    sizes = rng.choices((1, 2, 3), (1, 3, 200), k=round(4.1 * variables))
    numbers = range(1, variables + 1)
    clauses = [[rng.choice((v, -v)) for v in rng.sample(numbers, size)] for size in sizes]
    return Export("", 0, variables, clauses, tuple)


def is_satisfiable(clauses):
    with Driver() as driver:
        driver.add(clauses)
        return driver.solve()


def agree_with_one_solver(seeds, variables, tmp_path, monkeypatch):
    # Probing and the like then happen between turns too, as they do on large formulas.
    often = {"probeint": 5, "subsumeint": 5, "reduceint": 10, "compactint": 5, "compactmin": 1}
    often["elimint"] = 5
    monkeypatch.setattr(worker_options, "_OPTIONS", worker_options._OPTIONS | often)
    seen = Counter()
    for seed in seeds:
        formula, splitting = random_formula(Random(seed), variables), Splitting(2 + seed % 4)
        with CubeSolver(formula.clauses, splitting) as solver:
            true = finished(solver.solve())
            seen["split"] += len(solver._closings) > 2
        assert (true is not None) == is_satisfiable(formula.clauses)
        assert true is None or all(true.intersection(clause) for clause in formula.clauses)
        assert finished(write_refutation(formula, tmp_path, None, splitting)) == (true is None)
        if true is None:
            assert len(finished(check_refutation(formula, tmp_path)).checkers) == 1
        seen[true is None] += 1
    assert min(seen[key] for key in (True, False, "split")) >= len(seeds) // 6, seen


def test_answers_and_joined_proofs_are_right(tmp_path, monkeypatch):
    agree_with_one_solver(range(24), 70, tmp_path, monkeypatch)


@pytest.mark.slow
def test_the_same_on_many_larger_formulas(tmp_path, monkeypatch):
    agree_with_one_solver(range(150), 110, tmp_path, monkeypatch)


def test_a_short_run_without_a_journal_is_split_only_for_workers_beyond_a_crew(monkeypatch):
    monkeypatch.setattr(cubes, "_SECONDS_WITHOUT_PROGRESS", 120)
    turns, submit = [], Shuffled.submit
    monkeypatch.setattr(Shuffled, "submit", lambda *args: turns.append(args[2]) or submit(*args))
    for threads in (2, cubes._CREW, cubes._CREW + 1):
        turns.clear()
        with CubeSolver(PIGEONS.clauses, Splitting(threads)) as solver:
            assert finished(solver.solve()) is None
        assert len({turn.style for turn in turns}) >= threads and any(t.lemmas for t in turns)
        assert any(turn.cube for turn in turns) == (threads > cubes._CREW)


def test_every_unit_reaches_the_other_workers_once():
    exchange, units = Exchange(0), {x: b"a.%d" % x for x in range(1, 9_000)}
    exchange.offer(0, units, [])
    exchange.offer(2, {5: b"b.1"}, [])
    assert exchange.take_units(1) == units
    assert exchange.take_units(1) == exchange.take_units(0) == {}


def test_clauses_can_be_added_between_models():
    clauses, found = random_formula(Random(3), 9).clauses[:20], set()
    with CubeSolver([*clauses, (9, -9)], Splitting(3)) as solver:
        while (true := finished(solver.solve())) is not None:
            assert frozenset(true) not in found
            found.add(frozenset(true))
            solver.add([[-x for x in true]])
    rows = ({v if bits >> v - 1 & 1 else -v for v in range(1, 10)} for bits in range(512))
    assert found == {frozenset(row) for row in rows if all(map(row.intersection, clauses))} != set()


def crashed(folder):
    """Returns the journal of a run that was cut short, with a half-written line in each file."""
    splitting = Splitting(2, None, folder, logs_proof=True)
    with CubeSolver(PIGEONS.clauses, splitting) as solver:
        shares = []
        for _ in solver.solve():
            shares.append(solver.share_done)
            if len(solver._closings) == 3:
                break
    assert shares == sorted(shares) and shares[0] == 0 < shares[-1] < 1
    for path in folder.iterdir():
        path.write_bytes(path.read_bytes() + path.read_bytes().splitlines()[-1][:12])
    return next(folder.glob("*.jsonl")), splitting


def test_a_resumed_run_skips_the_closed_cubes_and_joins_their_proofs(tmp_path, monkeypatch):
    journal, splitting = crashed(tmp_path / "run")
    lines = map(json.loads, journal.read_text().splitlines()[1:-1])
    saved, asked, submit = {line["task"] for line in lines}, set(), Shuffled.submit
    monkeypatch.setattr(
        Shuffled, "submit", lambda *args: asked.add(cubes._name(args[2].cube)) or submit(*args)
    )
    assert finished(write_refutation(PIGEONS, tmp_path, None, splitting))
    assert finished(check_refutation(PIGEONS, tmp_path, second_opinion=True))
    assert asked and saved and asked.isdisjoint(saved)
    asked.clear()
    assert finished(write_refutation(PIGEONS, tmp_path, None, splitting)) and not asked
    with CubeSolver(PIGEONS.clauses[1:], splitting) as another:
        assert finished(another.solve())


def test_cubes_that_leave_a_gap_give_no_proof(tmp_path):
    with CubeSolver(PIGEONS.clauses, crashed(tmp_path)[1]) as solver:
        next(solver.solve())
        assert solver._closings and solver._cubes.share_done < Fraction(1)
        with pytest.raises(SolverError, match="do not cover"):
            solver.finish_log()


@pytest.mark.parametrize(
    "result", [7, {"split on": []}, {"split on": [0]}, {"closed by": [1], "name": "a.1"}]
)
def test_a_damaged_journal_is_refused(tmp_path, result):
    journal, splitting = crashed(tmp_path)
    header = journal.read_text().splitlines()[0]
    journal.write_text(f"{header}\n{json.dumps({'task': 'cube', 'result': result})}\n")
    with pytest.raises(InputError, match="journal is damaged"):
        finished(write_refutation(PIGEONS, tmp_path, None, splitting))


def test_a_lost_log_is_proved_again_and_a_short_one_is_refused(tmp_path):
    journal, splitting = crashed(tmp_path / "run")
    journal.with_suffix(".log").unlink()
    assert finished(write_refutation(PIGEONS, tmp_path, None, splitting))
    assert finished(check_refutation(PIGEONS, tmp_path))
    journal.with_suffix(".log").write_text("")
    with pytest.raises(SolverError, match="lacks a step"):
        finished(write_refutation(PIGEONS, tmp_path, None, splitting))


def test_a_logging_worker_needs_no_memory_for_each_pair_of_variables():
    """With the wrong options CaDiCaL takes 400 MB here, and 25 GB on a real formula."""
    chain = [(-v, v + 1) for v in range(100, 2100)]
    worker = cube_worker.CubeWorker([*PHP(8).clauses, *chain])
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    outcome = worker(cube_worker.Turn((), 600, {}, [], [], b"a"))
    pages = resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before
    assert outcome.conflicts >= 600 and pages * resource.getpagesize() < 50e6
