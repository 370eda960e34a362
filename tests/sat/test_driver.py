import subprocess
import sys

import pysolvers
import pytest
from pysat.examples.genhard import PHP

from envykit.sat import driver
from envykit.sat.cnf import Cnf


def solve_pigeons(budget):
    with driver.Driver(Cnf()) as solver:
        solver.add([x + (1 if x > 0 else -1) for x in clause] for clause in PHP(6).clauses)
        return solver.solve(budget), solver.conflicts


@pytest.mark.parametrize("budget", [2**31, 2**32, 2**32 + 1, 2**63, 10**19, 10**400])
def test_a_large_budget_does_not_wrap(budget):
    assert solve_pigeons(budget) == solve_pigeons(None)


@pytest.mark.parametrize("budget", [-1, 0, 1])
def test_a_spent_budget_is_not_taken_for_none(budget):
    assert solve_pigeons(budget)[0] is None


def test_a_budget_above_the_largest_is_spent_in_parts(monkeypatch):
    monkeypatch.setattr(driver, "_LARGEST_BUDGET", 20)
    status, conflicts = solve_pigeons(70)
    assert status is None and 70 <= conflicts < 100


def test_ctrl_c_just_after_freeing_the_solver_does_not_free_it_twice(monkeypatch):
    freed = []

    def interrupted(handle, proof_file):
        freed.append(handle)
        if len(freed) == 1:
            raise KeyboardInterrupt

    solver = driver.Driver(Cnf())
    with monkeypatch.context() as patch:
        patch.setattr(pysolvers, "cadical195_del", interrupted)
        with pytest.raises(KeyboardInterrupt), solver:
            pass
        solver._solver.__del__()
    assert len(freed) == 1
    pysolvers.cadical195_del(freed[0], None)


def test_a_trace_is_whole_and_none_of_it_is_left_for_another_file(tmp_path):
    """C would write out a buffer at exit, to whichever file then has the trace's number."""
    program = """
import os, sys
from pysat.examples.genhard import PHP
from envykit.sat.driver import Driver

for is_read in (True, False):
    with Driver(trace="drat") as solver:
        solver.add(PHP(4).clauses)
        assert solver.solve() is False
        assert not is_read or b"0\\n" in solver.trace()
    os.open(sys.argv[1], os.O_WRONLY | os.O_CREAT)
"""
    subprocess.run([sys.executable, "-c", program, tmp_path / "other"], check=True)
    assert (tmp_path / "other").read_bytes() == b""
