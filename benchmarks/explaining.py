"""The processor time of `explain`: python -m benchmarks.explaining [NO-INSTANCES]

The Glasgow files are read from the folder that ENVYKIT_DATA names. On networks, the rival finds
blame by solving afresh for each agent, with all the pruning that a fixed set of agents allows.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import count, islice
from pathlib import Path
from random import Random
from typing import TypeVar, cast

import envykit
from envykit.generators.thresholds import THRESHOLDS
from envykit.problems import HouseInstance, NetworkInstance

T = TypeVar("T")

_AGENTS = 60


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.process_time()
    return work(), time.process_time() - started


def blame_afresh(instance: NetworkInstance) -> list[int]:
    """An agent is excused by deleting the arcs that leave her."""
    names, blamed = instance.agents, list(range(len(instance.agents)))
    for agent in blamed.copy():
        rest = [a for a in blamed if a != agent]
        arcs = [(names[a], names[b]) for a in rest for b in instance.neighbours[a]]
        if envykit.solve(instance.replace(edges=arcs, directed=True), method="sat").answer == "no":
            blamed = rest
    return blamed


def glasgow(folder: Path) -> None:
    for path in sorted(folder.glob("preflib/00038-*")):
        bids = cast(HouseInstance, envykit.load(path))
        seconds = {q.name: timed(partial(envykit.explain, bids, q.name))[1] for q in bids.questions}
        print(path.name, *(f"{name} {x:.2f} s" for name, x in seconds.items()), sep="  ")


def threshold(instances: int) -> None:
    family = THRESHOLDS["lef-threshold"]
    drawn = (family.draw(Random(seed), _AGENTS, family.density(_AGENTS)) for seed in count())
    for instance in islice((x for x in drawn if envykit.solve(x).answer == "no"), instances):
        found, ours = timed(partial(envykit.explain, instance))
        rival, theirs = timed(partial(blame_afresh, cast(NetworkInstance, instance)))
        print(
            f"lef: {len(found.blame or ())} blamed in {ours:.1f} s; "
            f"afresh {len(rival)} in {theirs:.1f} s; ratio {theirs / ours:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    if "ENVYKIT_DATA" in os.environ:
        glasgow(Path(os.environ["ENVYKIT_DATA"]))
    threshold(int(sys.argv[1]) if len(sys.argv) > 1 else 4)
