"""Verifies every graph reduction on all graphs of up to six vertices; prints a Markdown table."""

import argparse
import sys
from typing import Any

from envykit import verify_reduction
from envykit.generators.small import all_problems
from envykit.reductions.origins import origin_of
from envykit.reductions.registry import shipped

#: Padding makes these targets far larger, so they get the graphs that meet the promise unpadded.
UNPADDED = (
    "clique-to-sharing-ef-zero",
    "clique-to-unsatisfied",
    "clique-to-unsatisfied-tg",
    "multicolored-is-to-max-envy",
)


def size(graph: Any) -> int:
    return len(graph.vertices)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    graph_reductions = [
        n for n, r in shipped().items() if origin_of(r.source).kind.__dict__.get("model") is None
    ]
    print("| Reduction | Sources | Yes | No | In the gap | Undecided | Status |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    is_refuted = False
    for name in arguments.names or graph_reductions:
        reduction = shipped()[name]()
        sources = [
            source
            for source in all_problems("graph", str(reduction.source), 6)
            if reduction.unmet_promise(source) is None
            and (name not in UNPADDED or size(reduction.pad(source).source) == size(source))
        ]
        # A limit costs a process for each solve, which is most of the time on small targets.
        limit = 10 if reduction.target == ("congestion", "unsatisfied-tg") else None
        r = verify_reduction(name, sources=sources, trials=0, jobs=arguments.jobs, time_limit=limit)
        row = (f"`{name}`", len(sources), r.yes, r.no, r.in_gap, r.undecided, r.status)
        print("|", " | ".join(map(str, row)), "|", flush=True)
        if r.counterexample is not None:
            print(r.counterexample, file=sys.stderr)
            is_refuted = True
    return int(is_refuted)


if __name__ == "__main__":
    sys.exit(main())
