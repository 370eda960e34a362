"""Children under every start method, and from threads."""

import importlib
import json
import logging
import os
import runpy
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from random import Random

import psutil
import pytest

import envykit
from envykit.runner import children, ordered_map
from envykit.runner.isolation import stream_until, streams_until
from tests.support import wait_until

FOR_EVER = float("inf")
HALVES = """
import functools
from dataclasses import dataclass
import envykit

@functools.cache
def total(numbers):
    return numbers[0] + total(numbers[1:]) if numbers else 0

@dataclass(frozen=True)
class Halves(envykit.CustomProblem):
    numbers: tuple

    @functools.cached_property
    def whole(self):
        return total(self.numbers)

    def choices(self):
        return {i: (0, 1) for i in range(len(self.numbers))}

    def complaints(self, chosen):
        if 2 * sum(x * chosen[i] for i, x in enumerate(self.numbers)) != self.whole:
            yield "unequal"
"""


def in_a_thread(work):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(work).result()


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_children_side_by_side_hear_the_news_and_are_killed(start_method):
    def produce(ask, name):
        yield os.getpid()
        while len(ask()) < 2:
            pass
        yield name
        time.sleep(1000)

    heard = []
    values = streams_until(None, produce, ["a", "b"], lambda: heard)
    for _ in range(4):
        heard.append(next(values))
    values.close()
    assert sorted(heard[2:]) == [(0, "a"), (1, "b")]
    assert all(is_gone(pid) for _, pid in heard[:2])


def test_a_stream_outlives_the_thread_that_began_it(start_method):
    numbers = stream_until(FOR_EVER, lambda: (bytes(100_000) for _ in count()))
    in_a_thread(lambda: next(numbers))
    assert all(next(numbers) for _ in range(200))
    numbers.close()


def test_solves_from_a_thread_pool_agree_with_those_from_one_thread():
    problems = [envykit.HouseInstance.tiny(Random(seed), "envious") for seed in range(24)]

    def value(problem):
        result = envykit.solve(problem, time_limit=len(problem.agents) % 2 * 60 or None)
        return result.answer, result.value

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(value, problems)) == [
            ("optimal", envykit.solve(problem, method="brute").value) for problem in problems
        ]


def test_a_lock_that_another_thread_holds_is_free_in_the_child():
    def needs_the_lock():
        yield logging.lastResort.lock.acquire(blocking=False) and not hasattr(logging, "mark")

    logging.mark = True  # only a fork of this process would see it
    try:
        with logging.lastResort.lock:
            assert in_a_thread(lambda: list(stream_until(None, needs_the_lock))) == [True]
    finally:
        del logging.mark


def test_a_child_has_the_present_folder_and_environment(tmp_path, monkeypatch):
    def surroundings():
        return list(stream_until(None, lambda: [os.getcwd(), os.environ.get("MARK")]))

    in_a_thread(surroundings)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MARK", "set")
    assert in_a_thread(surroundings) == [str(tmp_path.resolve()), "set"]


def test_a_killed_server_is_replaced():
    def server():
        return in_a_thread(lambda: list(stream_until(None, lambda: [os.getppid()])))[0]

    psutil.Process(first := server()).kill()
    wait_until(lambda: is_gone(first))
    assert server() not in (first, os.getpid())


def test_classes_from_a_file_reach_children_and_workers(tmp_path, start_method):
    (tmp_path / "halves.py").write_text(HALVES)
    halves = runpy.run_path(tmp_path / "halves.py")["Halves"]
    problems = [halves((1, 2, 3)), halves((1, 2, 4))]
    assert envykit.count(problems[0], time_limit=60) == 2
    if start_method != "spawn":  # which takes a second here
        answers = ordered_map(lambda p: type(p) is halves and envykit.solve(p).answer, problems, 2)
        assert list(answers) == ["yes", "no"]


def test_a_module_edited_since_its_import_is_not_read_again(tmp_path, monkeypatch):
    (tmp_path / "edited_halves.py").write_text(HALVES)
    monkeypatch.syspath_prepend(tmp_path)
    problem = importlib.import_module("edited_halves").Halves((1, 2, 3))
    (tmp_path / "edited_halves.py").write_text(HALVES.replace("2 * sum", "200 * sum"))
    assert in_a_thread(lambda: envykit.solve(problem, time_limit=60)).answer == "yes"


def test_what_cannot_be_pickled_still_reaches_a_child():
    lock = threading.Lock()
    assert in_a_thread(lambda: list(stream_until(None, lambda: [lock.locked()]))) == [False]


def test_a_script_without_a_guard_runs_once_and_leaves_no_process(tmp_path):
    ending = """
import multiprocessing, os, signal
from envykit.runner.isolation import stream_until
multiprocessing.set_start_method("spawn")
print(envykit.solve(Halves((1, 2, 3)), time_limit=60).answer)
def for_ever():
    yield os.getpid(), os.getppid()
    signal.pause()
print(*next(stream := stream_until(float("inf"), for_ever)), flush=True)
os.kill(os.getpid(), signal.SIGKILL)
"""
    (tmp_path / "script.py").write_text(HALVES + ending)
    run = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, timeout=100)
    answer, child, server = run.stdout.split()
    assert (answer, run.stderr) == (b"yes", b"")
    wait_until(lambda: is_gone(int(child)) and is_gone(int(server)))


def test_solve_takes_several_files_at_once(start_method):
    files = [f"tests/samples/instances/{name}.json" for name in ("house", "network")]
    command = [sys.executable, "-m", "envykit", "solve", *files, "--jobs=2", "--json"]
    run = subprocess.run(command, capture_output=True)
    assert (run.returncode, run.stderr) == (0, b"")
    assert [json.loads(line)["file"] for line in run.stdout.splitlines()] == files


def test_an_unknown_start_method_is_refused(monkeypatch):
    monkeypatch.setenv(children.START_VARIABLE, "thread")
    with pytest.raises(envykit.InputError, match="expected one of fork, forkserver, spawn"):
        list(stream_until(FOR_EVER, list))


def test_ctrl_c_during_a_fork_is_not_lost():
    code = (
        "import os, signal; from envykit.runner.forks import fork;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGINT));"
        "fork(signal.pause); print('went on')"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr.splitlines()[-1]) == ("", "KeyboardInterrupt")
