import os
import signal
import subprocess
import sys

import pytest

from envykit import InputError, SolverError
from envykit.runner import Journal, ordered_map
from envykit.runner.isolation import stream_until
from tests.support import wait_until

each_start_method = pytest.mark.usefixtures("start_method")


def dying_once(marker):
    def square(value):
        if value == 3 and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return value * value

    return square


@each_start_method
def test_a_killed_worker_is_replaced(tmp_path):
    squares = ordered_map(dying_once(tmp_path / "died"), range(8), 2)
    assert list(squares) == [x * x for x in range(8)]
    assert (tmp_path / "died").exists()


@each_start_method
def test_a_task_whose_solver_was_killed_is_run_again(tmp_path):
    square = dying_once(tmp_path / "died")

    def in_a_child(x):
        return list(stream_until(float("inf"), lambda: [square(x)]))

    assert list(ordered_map(in_a_child, [2, 3], 1)) == [[4], [9]]


@each_start_method
def test_a_task_that_kills_every_worker_is_an_error_in_its_turn():
    results = ordered_map(lambda x: os._exit(1) if x == 2 else x, range(4), 2)
    assert [next(results), next(results)] == [0, 1]
    with pytest.raises(SolverError, match="3 workers died"):
        next(results)


def test_results_are_saved_while_an_earlier_task_still_runs(tmp_path):
    path = tmp_path / "run.jsonl"

    def slow_first(x):
        if x == 0:
            wait_until(lambda: path.exists() and '"task": "3"' in path.read_text())
        return x

    with Journal(path, {}, str, resume=False) as journal:
        assert list(ordered_map(slow_first, range(4), 2, journal=journal)) == [0, 1, 2, 3]


def run(path, values, resume=True, seed=0):
    """The results, and the values that had to be computed."""
    computed = []
    with Journal(path, {"seed": seed}, str, resume) as journal:
        results = list(ordered_map(lambda x: computed.append(x) or -x, values, 1, journal=journal))
    return results, computed


def test_a_journal_cut_anywhere_after_its_header_resumes_with_nothing_repeated(tmp_path):
    path = tmp_path / "run.jsonl"
    run(path, [1, 2, 3])
    whole = path.read_bytes()
    for size in range(whole.index(b"\n") + 1, len(whole) + 1):
        path.write_bytes(whole[:size])
        assert run(path, [1, 2, 3]) == ([-1, -2, -3], [1, 2, 3][whole[:size].count(b"\n") - 1 :])
        assert path.read_bytes() == whole


def test_a_journal_of_another_run_or_a_damaged_one_is_refused_and_kept(tmp_path):
    path = tmp_path / "run.jsonl"
    run(path, [1, 2])
    with pytest.raises(InputError, match="seed: the saved run has 0, not 1"):
        run(path, [1, 2], seed=1)
    assert run(path, [1, 2])[1] == []
    path.write_text(path.read_text().replace('"result"', "result", 1))
    with pytest.raises(InputError, match="line 2: this journal is damaged"):
        run(path, [1, 2])
    assert run(path, [1, 2], resume=False)[1] == [1, 2]


def test_two_runs_cannot_share_a_journal(tmp_path):
    command = ["reproduce", "lef-networks", "--trials=1", "-o", tmp_path]
    with Journal(tmp_path / "lef-networks.jsonl", {}, str, resume=False) as journal:
        journal.record(0, 0)
        other = subprocess.run([sys.executable, "-m", "envykit", *command], capture_output=True)
    assert (other.returncode, b"another run is writing" in other.stderr) == (2, True)
