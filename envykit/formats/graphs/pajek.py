"""Pajek.

networkx's reader is not used: it takes `*Edges` after `*Arcs` for more arcs, cuts `*Edgeslist`
rows short, and needs a line for every vertex.
"""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import (
    GraphFile,
    Link,
    both_ways,
    by_aliases,
    distinct_labels,
    numbered,
)
from envykit.formats.numerals import is_numeral
from envykit.formats.text import numbered_lines, whole_number

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SECTIONS = ("*network", "*vertices", "*edges", "*arcs", "*edgeslist", "*arcslist")


def read_pajek(text: str) -> GraphFile:
    vertices: dict[str, str] = {}
    labels: dict[str, str] = {}
    edges: list[Link] = []
    arcs: list[Link] = []
    section, has_other_data = None, False
    for place, line in numbered_lines(text):
        if line.startswith(("%", "#")):
            continue
        words = [quoted or bare for quoted, bare in _WORD.findall(line)]
        if line.startswith("*"):
            section = words[0].lower()
            if section not in _SECTIONS or (section == "*vertices" and vertices):
                raise InputError(f"Pajek's {words[0]} is not read here; give one network", place)
            if section == "*vertices":
                vertices = numbered(whole_number("".join(words[1:2]), place), place)
        elif section == "*vertices":
            vertex = _vertex(words[0], vertices, place)
            if vertex in labels:
                raise InputError(f"Pajek vertex {vertex} is repeated", place)
            labels[vertex] = words[1] if words[1:] else vertex
        elif section in (None, "*network"):
            raise InputError("a Pajek file starts with *Vertices", place)
        else:
            links = arcs if str(section).startswith("*arcs") else edges
            tail = _vertex(words[0], vertices, place)
            if str(section).endswith("list"):
                links += (Link(tail, _vertex(word, vertices, place), place) for word in words[1:])
                continue
            weight = words[2] if words[2:] and is_numeral(words[2]) else None
            has_other_data |= weight is None and len(words) > 2
            links.append(Link(tail, _vertex("".join(words[1:2]), vertices, place), place, weight))
    if section in (None, "*network", "*vertices"):
        raise InputError("this Pajek file has no *Edges or *Arcs; is it truncated?", "end of file")
    graph = GraphFile(
        vertices,
        arcs + both_ways(edges) if arcs else edges,
        "Pajek",
        directed=bool(arcs),
        is_numbered=not labels,
        may_hide_weights=has_other_data,
        aliases=distinct_labels({v: labels.get(v, v) for v in vertices}) if labels else {},
    )
    return by_aliases(graph)


def _vertex(word: str, vertices: dict[str, str], place: str) -> str:
    if (vertex := str(whole_number(word, place))) not in vertices:
        raise InputError(f"Pajek's vertices are 1 to {len(vertices)} here, not {vertex}", place)
    return vertex
