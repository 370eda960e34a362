"""How much sooner cubes refute a hard instance: python -m benchmarks.cubes MODE [NAME...]

measure   One thread against two, by the wall clock, in alternating slices. It needs two idle
          cores. Its names have no seed.
easy      The same on the named instances, or on easy ones, with either answer.
simulate  Any number of workers, on one core. Each has a real solver, and a turn lasts as long as
          the processor time that it took. Messages cost nothing.
"""

from __future__ import annotations

import argparse
import heapq
import time
from collections.abc import Callable, Generator, Sequence
from copy import copy
from functools import partial
from itertools import count
from random import Random
from statistics import median

import envykit
from benchmarks.alternating import Timed, alternate
from envykit.generators.random_instances import random_congestion, random_network, random_sharing
from envykit.problems import Instance
from envykit.runner.splitting import Cube
from envykit.sat.cube_worker import CubeWorker, Outcome, Turn
from envykit.sat.cubes import CubeSolver, Splitting
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within
from envykit.sat.encoding import Encoding

#: Each takes a generator, the agents, and a density: the degree, the top value or the posts.
FAMILIES: dict[str, Callable[[Random, int, int], Instance]] = {
    "lef": random_network,
    "ef": lambda rng, agents, top: random_sharing(rng, agents, 3, agents / 3, top),
    "ef-tg": random_congestion,
}
#: An instance is named question/agents/density/seed. Some seeds take one thread 10 to 60 s.
HARD_SIZES = ("lef/160/48", "ef/52/18", "ef-tg/150/105")
SIMULATED = ("lef/160/48/110", "ef/52/18/101", "ef-tg/150/105/102")
EASY = [f"{size}/{seed}" for size in ("lef/60/17", "ef/24/6", "ef-tg/40/42") for seed in range(6)]
#: The lower seeds were used to choose the settings of the cubes.
_FIRST_SEED = 301
#: The one-thread times, in seconds, of the instances that count for a median.
_COUNTED = 10, 60
#: The seconds that one thread and two get in turn, so that both should end at about one time.
_SLICES = 1.0, 0.625
_MANY_WORKERS = 256
_ROUNDING = 1e-9


def instance_named(name: str) -> Instance:
    question, *numbers = name.split("/")
    agents, density, seed = map(int, numbers)
    return FAMILIES[question](Random(seed), agents, density).asking(question)


def _answer(instance: Instance, threads: int) -> str:
    return envykit.solve(instance, threads=threads).answer


def compared(name: str, give_up: Callable[[list[Timed]], bool]) -> list[Timed]:
    """The runs on one thread and on two."""
    runs = [partial(_answer, instance_named(name), threads) for threads in (1, 2)]
    one, two = alternate(runs, _SLICES, give_up)
    if len({one.result, two.result} - {None}) > 1:
        raise RuntimeError(f"{name}: the answers differ")
    times = (f"{x.result or 'open'} after {x.seconds:.2f} s" for x in (one, two))
    print(f"{name}: {', on two threads '.join(times)}", flush=True)
    return [one, two]


def _does_not_count(timed: list[Timed]) -> bool:
    """The time on two threads has no say in this."""
    one, (least, most) = timed[0], _COUNTED
    is_quick = one.result is not None and one.seconds < least
    return is_quick or one.seconds > most or any(x.result == "yes" for x in timed)


def measure(size: str, instances: int, first_seed: int) -> None:
    """Takes seed after seed until so many count."""
    speed_ups, seeds = list[float](), count(first_seed)
    while len(speed_ups) < instances:
        one, two = timed = compared(f"{size}/{next(seeds)}", _does_not_count)
        if not _does_not_count(timed):
            speed_ups.append(one.seconds / two.seconds)
    each = ", ".join(f"{x:.2f}" for x in sorted(speed_ups))
    print(f"{size}: the speed-ups are {each}; their median is {median(speed_ups):.2f}", flush=True)


def easy(names: Sequence[str]) -> None:
    pairs = [compared(name, lambda timed: False) for name in names]
    losses = [two.seconds - one.seconds for one, two in pairs]
    print(f"two threads lose {median(losses):.2f} s in the median, and {max(losses):.2f} s at most")


class SimulatedPool:
    """Runs each turn at once, and replies when its processor time would have passed."""

    def __init__(self, worker: CubeWorker, size: int) -> None:
        self.idle = list(range(size))
        self.now, self.work = 0.0, 0.0
        #: Each turn's cube, start and end, without loading, in the order in which they ended.
        self.turns: list[tuple[Cube, float, float]] = []
        #: The seconds that loading the formula takes.
        self.loading = 0.0
        self._workers = [copy(worker) for _ in range(size)]
        self._running: list[tuple[float, int, Cube, Outcome]] = []

    def submit(self, worker: int, message: object) -> None:
        assert isinstance(message, Turn)
        started = time.process_time()
        outcome = self._workers[worker](message)
        seconds = time.process_time() - started
        self.work += seconds
        self.loading = self.loading or seconds - outcome.seconds
        heapq.heappush(self._running, (self.now + seconds, worker, message.cube, outcome))

    def reply(self) -> tuple[int, object]:
        self.now, worker, cube, outcome = heapq.heappop(self._running)
        self.turns.append((cube, self.now - outcome.seconds, self.now))
        self.idle.append(worker)
        return worker, outcome

    def close(self) -> None:
        pass

    def rescheduled(self, workers: int) -> float:
        """The time for the same turns on more workers.

        Each waits for those on its cube, or on one that contains it, that ended before it began.
        """
        free, done = [self.loading] * workers, list[tuple[Cube, float, float]]()
        for cube, start, end in sorted(self.turns, key=lambda turn: turn[1]):
            earlier = (
                new_end
                for other, old_end, new_end in done
                if old_end <= start + _ROUNDING and cube[: len(other)] == other
            )
            new_end = max([free[0], *earlier]) + end - start
            done.append((cube, end, new_end))
            heapq.heapreplace(free, new_end)
        return max(free)


#: Yields its processor time so far, and returns the time by which it would have ended.
Run = Generator[float, None, float]


def _one_solver(encoding: Encoding) -> Run:
    started, seconds = time.process_time(), 0.0
    with Driver(encoding.cnf) as driver:
        while True:
            status = driver.solve(1_000 + driver.conflicts // 10)
            seconds += time.process_time() - started
            if status is not None:
                return seconds
            yield seconds
            started = time.process_time()


def _in_cubes(encoding: Encoding, workers: int, pools: dict[int, SimulatedPool]) -> Run:
    class Simulated(Splitting):
        def pool(self, worker: CubeWorker) -> SimulatedPool:
            return pools.setdefault(workers, SimulatedPool(worker, workers))

    with CubeSolver(encoding.cnf.clauses, Simulated()) as solver:
        for _ in solver.solve():
            yield pools[workers].work
    return pools[workers].now


def simulate(name: str, sizes: Sequence[int]) -> None:
    """The runs take turns, so that a change in the machine's speed affects them alike."""
    instance, pools = instance_named(name), dict[int, SimulatedPool]()
    started = time.process_time()
    encoding = encode_within(instance, 0)
    encoding_time = time.process_time() - started
    runs = {1: _one_solver(encoding)} | {n: _in_cubes(encoding, n, pools) for n in sizes}
    spent, ended = dict.fromkeys(runs, 0.0), {}
    while spent:
        workers = min(spent, key=spent.__getitem__)
        try:
            spent[workers] = next(runs[workers])
        except StopIteration as end:
            del spent[workers]
            ended[workers] = encoding_time + end.value
    ended[_MANY_WORKERS] = encoding_time + pools[max(sizes)].rescheduled(_MANY_WORKERS)
    ratios = (f"{ended[1] / ended[n]:.2f} on {n}" for n in sizes)
    print(
        f"{name}: {ended[1]:.1f} s on one core; simulated speed-up {', '.join(ratios)}; "
        f"with the cubes of {max(sizes)}, {ended[1] / ended[_MANY_WORKERS]:.2f} on {_MANY_WORKERS}",
        flush=True,
    )


def main() -> None:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter)
    parser.add_argument("mode", choices=["measure", "easy", "simulate"])
    parser.add_argument("names", nargs="*", metavar="NAME", help="question/agents/density/seed")
    parser.add_argument("--workers", type=int, nargs="+", default=[16], help="to simulate")
    parser.add_argument("--instances", type=int, default=7, help="to measure of each size")
    parser.add_argument("--first-seed", type=int, default=_FIRST_SEED, help="to measure")
    options = parser.parse_args()
    if options.mode == "measure":
        for size in options.names or HARD_SIZES:
            measure(size, options.instances, options.first_seed)
    elif options.mode == "easy":
        easy(options.names or EASY)
    else:
        for name in options.names or SIMULATED:
            simulate(name, options.workers)


if __name__ == "__main__":
    main()
