"""Measures the hard families. Runs that runs.csv already holds are not repeated.

python -m benchmarks.resistance cells      each attack on each family; --help has the options
python -m benchmarks.resistance curves     time against agents, as docs/hardness.svg
python -m benchmarks.resistance table      every cell that was run to a minute
python -m benchmarks.resistance labels     200 labels a family against the solver
"""

from __future__ import annotations

import argparse
import math
from itertools import product

from benchmarks.resistance.attacks import ATTACKS, Case
from benchmarks.resistance.curves import plot
from benchmarks.resistance.records import INSTANCES, Cell, measured, median_of, recorded
from envykit import solve
from envykit.generators.hard_families import HARD_FAMILIES

MINUTE, AGENTS = 60.0, 150
#: The sizes at which SAT refutes an instance within a second or so.
SOLVABLE = {
    "house-hard": range(10, 20),
    "network-hard": range(10, 16),
    "sharing-hard": range(11, 36),
    "congestion-hard": range(8, 33),
}


def shown(times: list[float], limit: float) -> str:
    """The median; or, while that is open, each run."""

    def figure(seconds: float) -> str:
        return f"> {limit:g}" if seconds == math.inf else f"{seconds:.1f}"

    if (median := median_of(times)) is not None:
        return f"**{figure(median)}**"
    return ", ".join(map(figure, times)) or "not run"


def print_table() -> None:
    cells = {cell: times for cell, times in recorded().items() if cell.limit == MINUTE}
    print("| Family | Answer | Agents |", " | ".join(ATTACKS), "|")
    print("| --- " * (3 + len(ATTACKS)) + "|")
    rows = [(family, "yes", AGENTS) for family in HARD_FAMILIES]
    rows += sorted({(cell.family, cell.label, cell.agents) for cell in cells}.difference(rows))
    for family, answer, agents in rows:
        runs = (cells.get(Cell(family, agents, answer, attack, MINUTE), []) for attack in ATTACKS)
        figures = " | ".join(shown(times, MINUTE) for times in runs)
        print(f"| `{family}` | {answer} | {agents} | {figures} |")


def check_labels(family: str) -> None:
    sizes = SOLVABLE[family]
    for seed in range(200):
        case = Case(family, sizes[seed // 2 % len(sizes)], ("yes", "no")[seed % 2], seed)
        if (answer := solve(case.instance(), method="sat").answer) != case.label:
            raise SystemExit(f"sat says {answer} on {case}")
    print(f"{family}: 100 yes and 100 no agree, at {sizes[0]} to {sizes[-1]} agents", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Measures the hard families.")
    parser.add_argument("what", choices=["cells", "curves", "table", "labels"])
    parser.add_argument("families", nargs="*")
    parser.add_argument("--attack", action="append", choices=ATTACKS)
    parser.add_argument("--label", choices=["yes", "no"], default="yes")
    parser.add_argument("--agents", type=int, default=AGENTS)
    parser.add_argument("--limit", type=float, default=MINUTE)
    parser.add_argument("--runs", type=int, default=INSTANCES, help="Stop a cell after so many.")
    given = parser.parse_intermixed_args()
    families = given.families or list(HARD_FAMILIES)
    if given.what == "cells":
        for attack, family in product(given.attack or ATTACKS, families):
            cell = Cell(family, given.agents, given.label, attack, given.limit)
            print(*cell[:4], shown(measured(cell, given.runs), cell.limit), flush=True)
    elif given.what == "curves":
        plot("docs/hardness.svg")
    elif given.what == "table":
        print_table()
    else:
        for family in families:
            check_labels(family)


if __name__ == "__main__":
    main()
