"""Public instances through a reduction: build, solve and lift. Also the command's start-up time."""

import os
import resource
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import envykit

TIME_LIMIT = 30
#: Reduction, source (under ENVYKIT_DATA, or in examples/), k, and the known answer.
CASES = [
    ("3sat-to-lef-matching", "satlib/uf20-01.cnf", None, "yes"),
    ("3sat-to-lef-two-cliques", "satlib/uf20-01.cnf", None, "yes"),
    ("3sat-to-lef-two-cliques", "satlib/uuf50-01.cnf", None, "no"),
    ("is-to-max-envy", "dimacs/myciel4.col", 11, "yes"),
    ("is-to-max-envy", "dimacs/myciel4.col", 12, "no"),
    ("clique-to-envious", "dimacs/queen5_5.col", 5, "yes"),
    ("clique-to-envious", "dimacs/queen5_5.col", 6, "no"),
    ("clique-to-unsatisfied-tg", "dimacs/myciel3.col", 3, "no"),
    ("clique-to-sharing-ef-zero", "examples/pentagon.col", 3, "no"),
]


def row(case: tuple[str, str, int | None, str]) -> str:
    name, file, k, expected = case
    started = time.monotonic()
    source = envykit.load(file if Path(file).exists() else Path(os.environ["ENVYKIT_DATA"], file))
    target = envykit.reduce(name, source, k)
    result = envykit.solve(target, time_limit=TIME_LIMIT)
    if result.answer not in (expected, "unknown"):
        raise AssertionError(f"{case} gave {result.answer}")
    if result.answer == "yes":
        envykit.lift(name, source, result, k)
    seconds = time.monotonic() - started
    usage = (resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    megabytes = max(used.ru_maxrss for used in usage) // 1024
    cells = (f"`{name}`", Path(file).name, k or "", len(target.agents), result.answer)
    return f"| {' | '.join(map(str, cells))} | {seconds:.1f} | {megabytes} |"


def fastest(*arguments: str) -> float:
    def once() -> float:
        started = time.monotonic()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        return time.monotonic() - started

    return min(once() for _ in range(7))


if __name__ == "__main__":
    if "ENVYKIT_DATA" not in os.environ:
        sys.exit("set ENVYKIT_DATA to the folder that holds dimacs/ and satlib/")
    print("| Reduction | Source | k | Agents | Answer | Seconds | Peak MB |")
    print("| --- | --- | ---: | ---: | --- | ---: | ---: |")
    for case in CASES:
        with ProcessPoolExecutor(1) as fresh:
            print(fresh.submit(row, case).result(), flush=True)
    ratio = fastest("-m", "envykit", "solve", "examples/house.json") / fastest(
        "-c", "import networkx"
    )
    print(f"\nA small solve takes {ratio:.1f} times as long as importing networkx.")
