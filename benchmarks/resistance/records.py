"""The runs so far, one line each in runs.csv, from which the table and the plot are made."""

from __future__ import annotations

import csv
import math
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from benchmarks.resistance.attacks import Case, seconds_to_answer

RUNS = Path(__file__).with_name("runs.csv")
_HEADER = ("family", "agents", "label", "attack", "limit", "seed", "seconds")
INSTANCES = 3


class Cell(NamedTuple):
    family: str
    agents: int
    label: str
    attack: str
    limit: float


def recorded() -> dict[Cell, list[float]]:
    """Each cell's seconds by seed, with infinity where the limit came first."""
    cells: dict[Cell, list[float]] = defaultdict(list)
    _, *lines = RUNS.read_text().splitlines() if RUNS.exists() else [""]
    for family, agents, label, attack, limit, _, seconds in csv.reader(lines):
        cells[Cell(family, int(agents), label, attack, float(limit))].append(float(seconds))
    return cells


def median_of(times: list[float]) -> float | None:
    """Of three instances. Two that reach the limit settle it; otherwise None until all have run."""
    if times.count(math.inf) >= 2:
        return math.inf
    return sorted(times)[1] if len(times) == INSTANCES else None


def measured(cell: Cell, most: int = INSTANCES) -> list[float]:
    """The cell's seconds, after the runs that its median still lacks, up to `most` in all."""
    times = recorded()[cell]
    while median_of(times) is None and len(times) < most:
        case = Case(cell.family, cell.agents, cell.label, seed=len(times))
        seconds = seconds_to_answer(cell.attack, case, cell.limit)
        times.append(math.inf if seconds is None else round(seconds, 4))
        header = [] if RUNS.exists() else [_HEADER]
        with RUNS.open("a") as file:
            lines = csv.writer(file, lineterminator="\n")
            lines.writerows([*header, (*cell, case.seed, times[-1])])
    return times
