"""What the reductions to congested assignment share."""

from __future__ import annotations

from collections import Counter

from envykit.problems import CongestionInstance, Graph, Solution, Witness
from envykit.reductions.base import gadget

Runs = list[tuple[str, int, int]]


def nonempty(*runs: tuple[str, int, int]) -> Runs:
    return [run for run in runs if run[1] <= run[2]]


def crowded_vertices(graph: Graph, solution: Solution, load: int) -> Witness:
    loads = Counter((solution.allocation or {}).values())
    return [v for v in graph.vertices if loads[gadget("a", v)] >= load]


def has_tie(target: CongestionInstance) -> str | None:
    n = len(target.agents)
    for ranking, agent in dict(zip(target.rankings, target.agents, strict=True)).items():
        if ranking.length < n or any(len(entry) > 1 for entry in ranking.entries):
            return f"{agent} has a tie, or lists fewer than {n} pairs"
    return None


def unpaddable(graph: Graph, edges: int) -> str | None:
    """Isolated edges are cliques of two, so they can pad only for larger k."""
    if graph.size < 2:
        return "k must be at least 2"
    return f"k = 2 needs {edges} edges" if graph.size == 2 and len(graph.edges) < edges else None
