"""How reading grows with the input, and how soon an oversized input is refused.

Exits 1 if ten times the input takes over fifteen times the time or memory, or a refusal a second.
"""

from __future__ import annotations

import argparse
import bz2
import io
import json
import lzma
import subprocess
import sys
import tempfile
import time
import tracemalloc
import zipfile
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


def _graph6(size: int) -> str:
    import networkx

    code: bytes = networkx.to_graph6_bytes(networkx.gnp_random_graph(isqrt(size * 10), 0.2, 0))
    return code.decode()


def _graphml(size: int) -> str:
    nodes = (f'<node id="v{v:07}"/>' for v in range(size + 1))
    edges = (f'<edge source="v{v:07}" target="v{v + 1:07}"/>' for v in range(size))
    return _lines(["<graphml><graph>"], nodes, edges, ["</graph></graphml>"])


def _path(size: int, row: str) -> Iterable[str]:
    """A line for each edge of a path."""
    return (row.format(v, v + 1) for v in range(1, size + 1))


def _square(size: int, cell: Callable[[int, int], str], *, named: bool = True) -> str:
    side = range(isqrt(size * 2))
    rows = (",".join([f"a{a}"] * named + [cell(a, i) for i in side]) for a in side)
    return _lines([",".join(["agent", *(f"h{i}" for i in side)])] * named, rows)


def _by_networkx(writer: str) -> Callable[[int], bytes]:
    def written(size: int) -> bytes:
        import networkx

        getattr(networkx, writer)(networkx.path_graph(size // 4), stream := io.BytesIO())
        return stream.getvalue()

    return written


def _node_link(size: int) -> str:
    links = [{"source": v, "target": v + 1} for v in range(size // 4)]
    return json.dumps({"nodes": [{"id": v} for v in range(size // 4 + 1)], "links": links})


def _workbook(size: int) -> bytes:
    """OpenDocument, which takes fewer parts than Excel's format."""
    cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
    rows = (map(cell.format, line.split(",")) for line in _choices(size).splitlines())
    table = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="s">{table}</table:table>')
    return stream.getvalue()


def _choices(size: int) -> str:
    return _lines(["student,first,second"], _path(size // 6, "s{0:07},p{0:07},p{1:07}"))


def _old_preflib(size: int) -> str:
    n = size // 6
    return _lines([str(n)], _path(n, "{0},h{0}"), [f"{n},{n},{n}"], _path(n, "1,{0}"))


#: Lists stay short as agents and items both grow, which would show a cost per pair of them.
FORMATS: dict[str, Callable[[int], str | bytes]] = {
    "JSON house": lambda n: _json("house", n // 5, n // 5, lambda a: [f"{a:07}"]),
    "JSON congestion": lambda n: _json("congestion", n // 5, n // 5, lambda a: [[f"{a:07}", 1]]),
    "PrefLib": lambda n: _lines(
        [f"# NUMBER ALTERNATIVES: {n // 5}"], (f"1: {a + 1:7}" for a in range(n // 5))
    ),
    "table": lambda n: _square(n, lambda a, i: f"{(a * i) % 9}.5"),
    "DIMACS graph": lambda n: _lines(
        [f"p edge {n + 1} {n}"], (f"e {v + 1:7} {v + 2:7}" for v in range(n))
    ),
    "DIMACS CNF": lambda n: _lines(
        [f"p cnf {n} {n}"], (f"{v + 1:7} {-v - 1:7} 0" for v in range(n))
    ),
    "edge list": lambda n: _lines(f"v{v:07} v{v + 1:07}" for v in range(n)),
    "GraphML": _graphml,
    "graph6": _graph6,
    "ticks": lambda n: _square(n, lambda a, i: "yes" if (a + i) % 3 else "no"),
    "ordinals": lambda n: _square(n, lambda a, i: f"{4 + (a + i) % 9}th"),
    "choices": _choices,
    "bare lists": lambda n: _lines(_path(n // 6, "s{0:07} p{0:07} p{1:07}")),
    "one wish a row": lambda n: _lines(
        ["student,project,rank"], _path(n // 6, "s{0:07},p{0:07},1\ns{0:07},p{1:07},2")
    ),
    "valuations": lambda n: json.dumps({f"s{a:07}": {f"p{a:07}": 2} for a in range(n // 6)}),
    "PrefLib before 2022": _old_preflib,
    "workbook": _workbook,
    "names with #": lambda n: _lines(_path(n // 2, "Flat # {:07},Flat # {:07}")),
    "adjacency list": lambda n: _lines(_path(n // 2, "{0}: {1}")),
    "adjacency matrix": lambda n: _square(
        n, lambda a, i: str(int(a != i and (a + i) % 5 == 0)), named=False
    ).replace(",", " "),
    "e lines": lambda n: _lines(_path(n // 2, "e {:7} {:7}")),
    "PACE": lambda n: _lines([f"p td {n // 2 + 1} {n // 2}"], _path(n // 2, "{:7} {:7}")),
    "CNF without a header": lambda n: _lines(_path(n // 2, "{} -{} 0")),
    "Matrix Market": lambda n: _lines(
        [
            "%%MatrixMarket matrix coordinate pattern symmetric",
            f"{n // 2 + 1} {n // 2 + 1} {n // 2}",
        ],
        _path(n // 2, "{1} {0}"),
    ),
    "GML": _by_networkx("write_gml"),
    "GEXF": _by_networkx("write_gexf"),
    "Pajek": _by_networkx("write_pajek"),
    "sparse6": _by_networkx("write_sparse6"),
    "node-link JSON": _node_link,
    "xz": lambda n: lzma.compress(_choices(n).encode(), preset=0),
    "bzip2": lambda n: bz2.compress(_choices(n).encode()),
}
_LONG_RUN = _json("congestion", 1, 1, lambda a: [["0000000", 1, 10**12]])
_CYCLE = _lines(["p edge 60 60"], (f"e {v + 1} {(v + 1) % 60 + 1}" for v in range(60)))
REFUSALS = {
    "four billion vertices": ("solve", "p edge 4000000000 0"),
    "a multiplicity of a billion": ("solve", "# NUMBER ALTERNATIVES: 2\n1000000000: 1,2"),
    "a run up to 10^12": ("solve", _LONG_RUN),
    "too large a target": ("reduce clique-to-unsatisfied -k 40", _CYCLE),
}


def seconds_to_read(file: Path) -> float:
    def seconds() -> float:
        started = time.process_time()
        envykit.load(file)
        return time.process_time() - started

    return min(seconds() for _ in range(3))


def bytes_to_read(file: Path) -> int:
    tracemalloc.start()
    envykit.load(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main(file: Path, formats: list[str], *, with_memory: bool) -> bool:
    is_within = True
    print("| Format | Larger file, MB | Seconds | Time ratio |" + " Memory ratio |" * with_memory)
    print("| --- | ---: | ---: | ---: |" + " ---: |" * with_memory)
    for name in formats:
        costs = []
        for size in (_SMALL, 10 * _SMALL):
            content = FORMATS[name](size)
            file.write_bytes(content.encode() if isinstance(content, str) else content)
            costs.append([seconds_to_read(file), *([bytes_to_read(file)] if with_memory else [])])
        ratios = [large / small for small, large in zip(*costs, strict=True)]
        figures = [f"{file.stat().st_size / 1e6:.2f}", f"{costs[1][0]:.2f}"]
        print("|", " | ".join([name, *figures, *(f"{x:.1f}" for x in ratios)]), "|", flush=True)
        is_within &= max(ratios) <= _MOST_GROWTH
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", default=list(FORMATS), help="default: all")
    parser.add_argument("--memory", action="store_true", help="trace memory too, which is slow")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not main(Path(folder, "input"), given.formats, with_memory=given.memory))
