"""Ways to bring a graph up to a construction's promise without changing its answer."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice

from envykit.formats.limits import require_instance_within
from envykit.problems import Graph
from envykit.reductions.base import gadget


def fresh_vertices(graph: Graph, how_many: int) -> list[str]:
    # Padding comes before the size formulas, and each added vertex will bring an agent and an item.
    require_instance_within(max(0, how_many), max(0, how_many), "padding")
    names: Iterator[str] = (gadget("pad", number) for number in count(1))
    return list(islice((name for name in names if name not in graph.adjacent), max(0, how_many)))


def with_k_vertices(graph: Graph) -> Graph:
    """A graph with a vertex but fewer than k is a no-instance, and this keeps it one."""
    added = fresh_vertices(graph, graph.size - len(graph.vertices))
    is_clique = graph.question == "clique"
    edges = [] if is_clique else [(graph.vertices[0], vertex) for vertex in added]
    return graph.replace(vertices=[*graph.vertices, *added], edges=[*graph.edges, *edges])


def with_loose_parts(graph: Graph, vertices: int, edges: int) -> Graph:
    """Adds isolated edges and vertices to reach those counts. No clique of three uses them."""
    pairs = max(0, edges - len(graph.edges))
    added = fresh_vertices(graph, max(2 * pairs, vertices - len(graph.vertices)))
    loose = [(added[2 * i], added[2 * i + 1]) for i in range(pairs)]
    return graph.replace(vertices=[*graph.vertices, *added], edges=[*graph.edges, *loose])


def no_vertex(graph: Graph) -> str | None:
    return None if graph.vertices else "the graph needs a vertex"


def empty_class(graph: Graph) -> str | None:
    return None if graph.classes and all(graph.classes) else "each colour class needs a vertex"
