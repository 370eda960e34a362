"""A graph as a file gives it, before it becomes a source problem, a network or friendships."""

from __future__ import annotations

from typing import Any, NamedTuple

from envykit.errors import InputError
from envykit.formats.limits import require_within
from envykit.problems import Graph


class Link(NamedTuple):
    tail: str
    head: str
    place: str
    #: Left as written, since only friendships use it.
    weight: Any = None


class GraphFile(NamedTuple):
    #: Each with the place where it first appears.
    vertices: dict[str, str]
    links: list[Link]
    directed: bool = False
    #: Whether the format has no names, so that vertices may stand for agents by position.
    is_numbered: bool = False
    #: Tells what a comma in a weight is likely to mean.
    delimiter: str = "space"
    #: Whether edges have further columns or attributes, of which none is called weight.
    may_hide_weights: bool = False


def require_simple(graph: GraphFile) -> GraphFile:
    require_within("vertices", len(graph.vertices))
    for tail, head, place, _ in graph.links:
        if tail == head:
            raise InputError(f"vertex {tail!r} is joined to itself", place)
    return graph


def as_source(graph: GraphFile, directed: bool | None) -> Graph:
    if directed:
        raise InputError("source problems take undirected graphs", "--directed")
    if graph.directed and directed is None:
        arcs = {(link.tail, link.head) for link in graph.links}
        for tail, head, place, _ in graph.links:
            if (head, tail) not in arcs:
                cause = f"the edge from {tail!r} to {head!r} is directed; to ignore that"
                raise InputError(f"{cause}, give --undirected", place)
    return Graph(list(graph.vertices), [(link.tail, link.head) for link in graph.links])


def from_source(graph: Graph) -> GraphFile:
    links = [Link(u, v, "edges") for u, v in graph.edges]
    return GraphFile(dict.fromkeys(graph.vertices, "vertices"), links)


def from_networkx(graph: Any) -> GraphFile:
    links = [Link(str(u), str(v), "edges", w) for u, v, w in graph.edges(data="weight")]
    vertices = dict.fromkeys(map(str, graph.nodes), "vertices")
    is_hidden = any(data and "weight" not in data for _, _, data in graph.edges(data=True))
    return require_simple(
        GraphFile(vertices, links, graph.is_directed(), may_hide_weights=is_hidden)
    )
