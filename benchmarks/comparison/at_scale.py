"""python -m benchmarks.comparison.at_scale [FAMILY...] [--limit SECONDS] [--seed S]

Compares `auto` with a specialist's two models on houses. Prints a line an instance to standard
error, then the tables. Exits 1 if two results contradict each other, or if `auto` has under half
the specialist's speed on a family.
"""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable
from functools import partial
from random import Random
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.comparison.bids import bids
from benchmarks.comparison.families import Cases, seeded
from benchmarks.comparison.tables import table
from benchmarks.comparison.timing import SPECIALISTS, Run, timed
from envykit.generators.random_instances import ranked_house
from envykit.problems import HouseInstance, Instance

_BIDS = ((100, 130), (200, 240), (400, 480), (500, 600), (1000, 1200), (2000, 2400))
_STRICT = ((20, 24), (30, 36), (40, 48), (60, 72), (100, 120))
_DRAWS = 2


def _family(
    draw: Callable[[Random, int, int], HouseInstance],
    sizes: tuple[tuple[int, int], ...],
    question: str,
    seed: int,
) -> Cases:
    for n, m in sizes:
        for label, rng in seeded(seed, f"{n} x {m}", _DRAWS):
            yield label, draw(rng, n, m).asking(question)


FAMILIES = {
    "bids-total-envy": partial(_family, bids, _BIDS, "total-envy"),
    "bids-envious": partial(_family, bids, _BIDS, "envious"),
    "bids-max-envy": partial(_family, bids, _BIDS, "max-envy"),
    "strict-total-envy": partial(_family, ranked_house, _STRICT, "total-envy"),
}


class Race(NamedTuple):
    label: str
    auto: Run
    #: The faster specialist; if neither finished, the better value and the better bound.
    rival: Run

    @property
    def is_decided(self) -> bool:
        return self.auto.answer is not None or self.rival.answer is not None


def race(label: str, instance: Instance, limit: float) -> Race:
    runs = {"auto": timed("auto", instance, limit)}
    for name in SPECIALISTS:
        runs[name] = timed(name, instance, limit)
        limit = min(limit, runs[name].seconds)
    cells = (f"{name} {_outcome(run)} ({run.megabytes} MB)" for name, run in runs.items())
    print(f"{label}: {', '.join(cells)}", file=sys.stderr, flush=True)
    lows, highs = zip(*map(_range, runs.values()), strict=True)
    if max(lows) > min(highs):
        sys.exit(f"the results contradict each other on {label}")
    auto, *rivals = runs.values()
    rival = min(rivals, key=lambda run: (run.answer is None, run.seconds, _range(run)[1]))
    return Race(label, auto, rival._replace(lower_bound=max(run.lower_bound for run in rivals)))


def _range(run: Run) -> tuple[float, float]:
    if isinstance(run.answer, int):
        return run.answer, run.answer
    return run.lower_bound, math.inf if run.value is None else run.value


def _outcome(run: Run) -> str:
    if run.answer is not None:
        return f"{run.answer} in {run.seconds:.2f} s"
    return f"{run.lower_bound} to {'?' if run.value is None else run.value}"


def speedup(races: list[Race]) -> float:
    return geometric_mean([race.rival.seconds / race.auto.seconds for race in races] or [1])


def summary(name: str, races: list[Race]) -> list[object]:
    return [
        name,
        len(races),
        sum(race.auto.answer is not None for race in races),
        sum(race.rival.answer is not None for race in races),
        f"{speedup(races):.1f}",
        f"{speedup([race for race in races if race.is_decided]):.1f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares envykit with a specialist's models.")
    parser.add_argument("families", nargs="*", help=", ".join(FAMILIES))
    parser.add_argument("--limit", type=float, default=10, help="CPU seconds a run")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"unknown family {unknown.pop()}")
    results = {
        name: [
            race(f"{name}: {label}", instance, arguments.limit)
            for label, instance in FAMILIES[name](arguments.seed)
        ]
        for name in arguments.families or FAMILIES
    }
    everything = [race for races in results.values() for race in races]
    header = ["Family", "Instances", "Proved by auto", "By the specialist"]
    groups = [*results.items(), ("all", everything)]
    print(table([*header, "Times faster", "Where either finished"], (summary(*g) for g in groups)))
    rows: list[list[object]] = [[r.label, _outcome(r.auto), _outcome(r.rival)] for r in everything]
    print(table(["Instance", "auto", "Specialist"], rows))
    sys.exit(any(speedup(races) < 0.5 for races in results.values()))


if __name__ == "__main__":
    main()
