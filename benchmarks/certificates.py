"""How long certificates take to write and to check: python -m benchmarks.certificates [PART...]

Proving is `write_certificate` alone, after the answer is known. Times are of the wall clock.
"""

from __future__ import annotations

import argparse
import json
import tempfile
import time
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path
from random import Random

import envykit
from benchmarks.comparison.bids import bids
from envykit.generators.random_instances import random_network, ranked_house
from envykit.problems import Instance

Cases = Iterator[tuple[str, Instance]]

_COSTS = ("envious", "max-envy", "total-envy")
_BIDS = ((100, 130), (200, 240), (400, 480), (500, 600), (1000, 1200), (2000, 2400))


def _lef(rng: Random) -> Cases:
    yield "100 agents, degree 28", random_network(rng, 100, 28).asking("lef")


def _total_envy(rng: Random) -> Cases:
    yield "strict 200 x 200", ranked_house(rng, 200, 200).asking("total-envy")
    yield "bids 400 x 480", bids(rng, 400, 480).asking("total-envy")


def _bids(rng: Random) -> Cases:
    for (n, m), question in product(_BIDS, _COSTS):
        yield f"bids {n} x {m}", bids(rng, n, m).asking(question)


PARTS: dict[str, Callable[[Random], Cases]] = {
    "lef": _lef,
    "total-envy": _total_envy,
    "bids": _bids,
}


def measured(instance: Instance, solving: float, proving: float) -> str:
    result = envykit.solve(instance, time_limit=solving)
    line = f"{result.answer} {result.value or ''}, solved in {result.seconds:.2f} s"
    if result.answer not in ("no", "optimal"):
        return line
    with tempfile.TemporaryDirectory() as folder:
        started = time.monotonic()
        try:
            envykit.write_certificate(instance, result, folder, time_limit=proving)
        except TimeoutError:
            return f"{line}, NOT PROVED in {proving:g} s"
        written = time.monotonic()
        verdict = envykit.check_certificate(folder, time_limit=10 * proving)
        proved, checked = written - started, time.monotonic() - written
        kinds = json.loads(Path(folder, "result.json").read_text())["proofs"]
    if not verdict:
        raise RuntimeError(verdict.reasons[0])
    return (
        f"{line}, proved in {proved:.2f} s ({', '.join(kinds)}), "
        f"checked in {checked:.2f} s, ratio {checked / proved:.1f}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--solving", type=float, default=10, help="seconds for an answer")
    parser.add_argument("--proving", type=float, default=60, help="seconds for its proof")
    options = parser.parse_args()
    for part, seed in product(options.parts or PARTS, options.seeds):
        for label, instance in PARTS[part](Random(seed)):
            figures = measured(instance, options.solving, options.proving)
            print(f"{label}, {instance.question}, seed {seed}: {figures}", flush=True)


if __name__ == "__main__":
    main()
