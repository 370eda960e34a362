"""How reading grows with the input, and how soon an oversized input is refused.

Exits 1 if ten times the input takes over fifteen times the time or memory, or a refusal a second.
"""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable
from math import isqrt
from pathlib import Path

import envykit

_SMALL, _MOST_GROWTH = 10_000, 15


def _lines(*parts: Iterable[str]) -> str:
    return "".join(f"{line}\n" for part in parts for line in part)


def _json(model: str, agents: int, items: int, wish: Callable[[int], object]) -> str:
    names = {
        "agents": [f"a{a:07}" for a in range(agents)],
        "items": [f"{i:07}" for i in range(items)],
    }
    preferences = {agent: wish(a) for a, agent in enumerate(names["agents"])}
    return json.dumps({"format": "envykit/1", "model": model, **names, "preferences": preferences})


def _table(size: int) -> str:
    side = range(isqrt(size * 2))
    rows = (",".join([f"a{a}", *(f"{(a * i) % 9}.5" for i in side)]) for a in side)
    return _lines([",".join(["agent", *(f"h{i}" for i in side)])], rows)


def _graph6(size: int) -> str:
    import networkx

    code: bytes = networkx.to_graph6_bytes(networkx.gnp_random_graph(isqrt(size * 10), 0.2, 0))
    return code.decode()


def _graphml(size: int) -> str:
    nodes = (f'<node id="v{v:07}"/>' for v in range(size + 1))
    edges = (f'<edge source="v{v:07}" target="v{v + 1:07}"/>' for v in range(size))
    return _lines(["<graphml><graph>"], nodes, edges, ["</graph></graphml>"])


#: Lists stay short as agents and items both grow, which would show a cost per pair of them.
FORMATS: dict[str, Callable[[int], str]] = {
    "JSON house": lambda n: _json("house", n // 5, n // 5, lambda a: [f"{a:07}"]),
    "JSON congestion": lambda n: _json("congestion", n // 5, n // 5, lambda a: [[f"{a:07}", 1]]),
    "PrefLib": lambda n: _lines(
        [f"# NUMBER ALTERNATIVES: {n // 5}"], (f"1: {a + 1:7}" for a in range(n // 5))
    ),
    "table": _table,
    "DIMACS graph": lambda n: _lines(
        [f"p edge {n + 1} {n}"], (f"e {v + 1:7} {v + 2:7}" for v in range(n))
    ),
    "DIMACS CNF": lambda n: _lines(
        [f"p cnf {n} {n}"], (f"{v + 1:7} {-v - 1:7} 0" for v in range(n))
    ),
    "edge list": lambda n: _lines(f"v{v:07} v{v + 1:07}" for v in range(n)),
    "GraphML": _graphml,
    "graph6": _graph6,
}
_LONG_RUN = _json("congestion", 1, 1, lambda a: [["0000000", 1, 10**12]])
_CYCLE = _lines(["p edge 60 60"], (f"e {v + 1} {(v + 1) % 60 + 1}" for v in range(60)))
REFUSALS = {
    "four billion vertices": ("solve", "p edge 4000000000 0"),
    "a multiplicity of a billion": ("solve", "# NUMBER ALTERNATIVES: 2\n1000000000: 1,2"),
    "a run up to 10^12": ("solve", _LONG_RUN),
    "too large a target": ("reduce clique-to-unsatisfied -k 40", _CYCLE),
}


def cost_of_reading(file: Path, text: str) -> tuple[float, int]:
    file.write_text(text)

    def seconds() -> float:
        started = time.process_time()
        envykit.load(file)
        return time.process_time() - started

    least = min(seconds() for _ in range(3))
    tracemalloc.start()
    envykit.load(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return least, peak


def main(file: Path) -> bool:
    is_within = True
    print("| Format | Larger file, MB | Seconds | Time ratio | Memory ratio |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, write in FORMATS.items():
        small, large = (cost_of_reading(file, write(size)) for size in (_SMALL, 10 * _SMALL))
        slower, larger = large[0] / small[0], large[1] / small[1]
        megabytes = file.stat().st_size / 1e6
        print(f"| {name} | {megabytes:.1f} | {large[0]:.2f} | {slower:.1f} | {larger:.1f} |")
        is_within &= max(slower, larger) <= _MOST_GROWTH
    for name, (command, text) in REFUSALS.items():
        file.write_text(text)
        started = time.monotonic()
        run = subprocess.run(
            [sys.executable, "-m", "envykit", *command.split(), file], capture_output=True
        )
        taken = time.monotonic() - started
        print(f"{name}: exit code {run.returncode} after {taken:.2f} s")
        is_within &= b"above the limit" in run.stderr and taken < 1
    return is_within


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not main(Path(folder, "input")))
