"""What `auto` and the two general engines reach in the same time, on large instances.

python -m benchmarks.cut_short [MODEL...]

Prints a Markdown table. CP-SAT is left out where its model would not fit in memory.
Any run that is cut short ends with half a second of local search, whatever its method.
"""

from __future__ import annotations

import argparse
from collections.abc import Callable
from functools import partial
from random import Random
from typing import NamedTuple

import envykit
from envykit.generators.random_instances import random_congestion, random_network, random_sharing
from envykit.problems import Instance

_MOST_HOLDINGS_FOR_CPSAT = 50_000


class Case(NamedTuple):
    label: str
    question: str
    draw: Callable[[Random], Instance]
    seconds: float


def posts(n: int, m: int, question: str, seconds: float) -> Case:
    return Case(f"{n} x {m}", question, partial(random_congestion, agents=n, items=m), seconds)


def network(n: int, degree: int, culture: str, question: str) -> Case:
    draw = partial(random_network, agents=n, degree=degree, culture=culture)
    return Case(f"{n} agents, degree {degree}, {culture}", question, draw, 3)


def dorms(size: int, top: int, question: str, is_common: bool = False) -> Case:
    """About 2,000 agents with four friends each, who value the dorms from 0 to `top`."""

    def draw(rng: Random) -> Instance:
        instance = random_sharing(rng, 2000 // size * size, 2000 // size, 4, top)
        if not is_common:
            return instance
        common = instance.values[instance.agents[0]]
        return instance.replace(values=dict.fromkeys(instance.agents, common))

    values = f"{'common ' * is_common}values to {top}"
    return Case(f"dorms of {size}, {values}", question, draw, 6)


CASES = {
    "congestion": [
        posts(160, 14, "unsatisfied", 3),
        posts(160, 14, "unsatisfied-tg", 3),
        posts(500, 20, "unsatisfied", 3),
        posts(1000, 30, "unsatisfied", 5),
    ],
    "network": [
        network(*shape, question)
        for shape in ((100, 60, "impartial"), (300, 8, "single-peaked"))
        for question in ("envious", "max-envy", "envy-degree")
    ],
    "sharing": [
        dorms(3, 5, "pef"),
        dorms(4, 100, "pef", is_common=True),
        dorms(3, 1, "ef"),
        dorms(4, 1, "ef"),
    ],
}


def cell(instance: Instance, method: str, seconds: float) -> str:
    if method == "cpsat" and len(instance.agents) * len(instance.items) > _MOST_HOLDINGS_FOR_CPSAT:
        return "not run"
    result = envykit.solve(instance, method=method, time_limit=seconds)
    if result.answer == "unknown":
        return f"{result.lower_bound} to {result.value}" if instance.is_cost else "unknown"
    return f"{result.value if instance.is_cost else result.answer} in {result.seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(CASES))
    models = parser.parse_args().models or list(CASES)
    if unknown := sorted(set(models) - set(CASES)):
        parser.error(f"no benchmark for {', '.join(unknown)}")
    print("| Model | Instance | Question | Limit, s | `auto` | `sat` | `cpsat` |")
    print("| --- " * 7 + "|")
    for model in models:
        for case in CASES[model]:
            instance = case.draw(Random(0)).asking(case.question)
            cells = " | ".join(cell(instance, m, case.seconds) for m in ("auto", "sat", "cpsat"))
            row = f"{model} | {case.label} | `{case.question}` | {case.seconds} | {cells}"
            print(f"| {row} |", flush=True)


if __name__ == "__main__":
    main()
