"""One contender on one instance, in a new process."""

from __future__ import annotations

import gc
import importlib
import multiprocessing
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import psutil

from benchmarks.comparison.pairwise import pairwise_cnf
from benchmarks.comparison.programs import direct_cpsat, highs
from envykit.definitions.checking import judge
from envykit.problems import Choice, Instance
from envykit.solving.answering import solve
from envykit.solving.choosing import methods

OURS = ("auto", "sat")
BASELINES: dict[str, tuple[Callable[[Instance], list[int] | None], str]] = {
    "highs": (highs, "scipy.optimize"),
    "direct-cpsat": (direct_cpsat, "ortools.sat.python.cp_model"),
    "pairwise-cnf": (pairwise_cnf, "pysat.solvers"),
}


class Run(NamedTuple):
    #: "yes", "no", the least cost, or None at the time limit.
    answer: str | int | None
    seconds: float
    megabytes: int


def timed(contender: str, instance: Instance, limit: float) -> Run:
    """CPU time from a loaded instance to an answer. Linux only, for the peak memory."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    fields = (type(instance), instance.fields())
    child = context.Process(target=_serve, args=(sender, contender, *fields))
    child.start()
    sender.close()
    started, megabytes = receiver.recv(), 0
    # Watched from here: a CPU timer in the child would coarsen its clock to the kernel's tick.
    while not receiver.poll(0.05):
        megabytes = max(megabytes, _peak_megabytes(str(child.pid)))
        if sum(psutil.Process(child.pid).cpu_times()[:2]) > started + limit:
            child.kill()
            child.join()
            return Run(None, limit, megabytes)
    run: Run = receiver.recv()
    child.join()
    return run if run.seconds <= limit else Run(None, limit, run.megabytes)


def _serve(
    sender: Connection, contender: str, kind: type[Instance], fields: dict[str, object]
) -> None:
    instance = kind(**fields)
    if contender in OURS:
        methods()
    else:
        importlib.import_module(BASELINES[contender][1])
    # Otherwise the collector would charge a contender for the size of the libraries it loaded.
    gc.freeze()
    sender.send(time.process_time())
    started = time.process_time()
    answer: str | int | None
    if contender in OURS:
        result = solve(instance, method=contender)
        seconds = time.process_time() - started
        answer = result.value if result.answer == "optimal" else result.answer
    else:
        picks = BASELINES[contender][0](instance)
        seconds = time.process_time() - started
        answer = _checked(instance, picks)
    sender.send(Run(answer, seconds, _peak_megabytes("self")))


def _checked(instance: Instance, picks: list[int] | None) -> str | int | None:
    if picks is None:
        return "no"
    if not (verdict := judge(instance, Choice(picks))):
        raise AssertionError(verdict.reasons[0])
    return verdict.value if instance.is_cost and instance.bound is None else "yes"


def _peak_megabytes(process: str) -> int:
    """Unlike `ru_maxrss`, this does not inherit the parent's peak."""
    lines = Path("/proc", process, "status").read_text().splitlines()
    return next((int(line.split()[1]) // 1024 for line in lines if line.startswith("VmHWM")), 0)
