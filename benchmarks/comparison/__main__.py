"""python -m benchmarks.comparison [FAMILY...] [--limit SECONDS] [--seed S] [--part P]

Prints a line an instance to standard error, then the tables. Exits 1 if two answers differ, or if
`auto` or `sat` is under ten times faster overall or slower on a family.
"""

from __future__ import annotations

import argparse
import math
import sys
from random import Random
from statistics import geometric_mean
from typing import NamedTuple

from benchmarks.comparison.families import FAMILIES
from benchmarks.comparison.tables import table
from benchmarks.comparison.timing import BASELINES, OURS, Run, timed
from envykit.problems import Instance

_FIRST_ROUND = 2.0
_GOAL = 10


class Race(NamedTuple):
    label: str
    runs: dict[str, Run]

    @property
    def winner(self) -> str | None:
        """The fastest baseline, unless all timed out."""
        finished = [name for name in BASELINES if self.runs[name].answer is not None]
        return min(finished, key=lambda name: self.runs[name].seconds, default=None)

    @property
    def baseline(self) -> Run:
        return self.runs[self.winner or next(iter(BASELINES))]

    def speedup(self, contender: str) -> float:
        return self.baseline.seconds / self.runs[contender].seconds


def race(label: str, instance: Instance, limit: float) -> Race:
    """Only the fastest baseline counts, so one that has already lost to another is stopped."""
    runs = {name: timed(name, instance, limit) for name in OURS}
    runs |= {name: timed(name, instance, min(_FIRST_ROUND, limit)) for name in BASELINES}
    if limit > _FIRST_ROUND and Race(label, runs).winner is None:
        for name in BASELINES:
            runs[name] = timed(name, instance, limit)
            limit = min(limit, runs[name].seconds)
    cells = (f"{name} {run.answer} {run.seconds:.3f} s" for name, run in runs.items())
    print(f"{label}: {', '.join(cells)}", file=sys.stderr, flush=True)
    if len({run.answer for run in runs.values()} - {None}) > 1:
        sys.exit(f"the answers differ on {label}")
    return Race(label, runs)


def speedup(races: list[Race], contender: str) -> float:
    return geometric_mean(race.speedup(contender) for race in races)


def speed_row(name: str, races: list[Race]) -> list[object]:
    answers = [race.runs["auto"].answer for race in races]
    zero, known = sum(a in ("yes", 0) for a in answers), len(answers) - answers.count(None)
    winners = [race.winner for race in races]
    return [
        name,
        f"{len(races)} ({zero}, {known - zero})",
        f"{geometric_mean(race.baseline.seconds for race in races):.2f}",
        ", ".join(str(winners.count(baseline)) for baseline in BASELINES),
        *(f"{speedup(races, contender):.1f}" for contender in OURS),
    ]


def cost_row(name: str, races: list[Race]) -> list[object]:
    columns = [[race.baseline for race in races], *([r.runs[c] for r in races] for c in OURS)]
    return [
        name,
        ", ".join(str(sum(run.answer is None for run in runs)) for runs in columns),
        ", ".join(str(max(run.megabytes for run in runs)) for runs in columns),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares envykit with three baselines.")
    parser.add_argument("families", nargs="*", help=", ".join(FAMILIES))
    parser.add_argument("--limit", type=float, default=20, help="CPU seconds a run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--part", type=float, default=1, help="of each family, drawn at random")
    arguments = parser.parse_args()
    if unknown := set(arguments.families) - set(FAMILIES):
        parser.error(f"unknown family {unknown.pop()}")
    cases = {name: list(FAMILIES[name](arguments.seed)) for name in arguments.families or FAMILIES}
    for name, members in cases.items():
        kept = Random(name).sample(members, math.ceil(min(1, arguments.part) * len(members)))
        cases[name] = [member for member in members if member in kept]
    results = {
        name: [race(f"{name}: {label}", instance, arguments.limit) for label, instance in members]
        for name, members in cases.items()
    }
    everything = [race for races in results.values() for race in races]
    finished = [race for race in everything if race.winner]
    groups = [*results.items(), ("all", everything)]
    header = ["Family", "Instances (yes, no)", "Baseline, s", "Fastest: " + ", ".join(BASELINES)]
    rows = [*groups, *([("all that a baseline finished", finished)] if finished else [])]
    print(table([*header, *OURS], (speed_row(*row) for row in rows)))
    header = ["Family", "Time-outs: baseline, auto, sat", "Peak MB: baseline, auto, sat"]
    print(table(header, (cost_row(*group) for group in groups)))
    losses = [race for race in everything if min(map(race.speedup, OURS)) < 1]
    print(
        table(
            ["Slower than the baseline", "Baseline, s", *(f"{name}, s" for name in OURS)],
            (
                [race.label, *map(_seconds, (race.baseline, *(race.runs[c] for c in OURS)))]
                for race in losses
            ),
        )
    )
    goals = [(races, 1) for races in results.values()] + [(everything, _GOAL)]
    sys.exit(any(speedup(races, name) < goal for races, goal in goals for name in OURS))


def _seconds(run: Run) -> str:
    return "time-out" if run.answer is None else f"{run.seconds:.2f}"


if __name__ == "__main__":
    main()
