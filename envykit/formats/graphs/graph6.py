"""graph6 and sparse6. networkx decodes them, once the size that they claim has been checked."""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import GraphFile, Link, numbered
from envykit.formats.limits import require_within
from envykit.formats.text import numbered_lines

_CODE = re.compile(r"(?:>>graph6<<|>>sparse6<<)?(?P<sparse>:)?(?P<code>[?-~]+)")


def is_graph6(text: str) -> bool:
    """Whether each opening word has just the length that its first characters call for."""
    matches = map(_CODE.fullmatch, text.split(maxsplit=3)[:3])
    is_sound = all(m and (m["sparse"] or _fault(m["code"]) is None) for m in matches)
    return is_sound or text.lstrip().startswith((">>graph6<<", ">>sparse6<<"))


def read_graph6(text: str) -> list[GraphFile]:
    """A graph for each line. Vertices are numbered from 0, as in nauty and networkx."""
    import networkx

    graphs, vertices_in_all = [], 0
    for place, line in numbered_lines(text):
        if (match := _CODE.fullmatch(line)) is None:
            raise InputError("graph6 and sparse6 have only the characters from ? to ~", place)
        code, (order, used) = match["code"], _order(match["code"])
        vertices_in_all += order
        require_within("vertices", vertices_in_all, place)
        if (not match["sparse"] or len(code) < used) and (fault := _fault(code)):
            raise InputError(fault, place)
        if match["sparse"]:
            kind, graph = "sparse6", networkx.from_sparse6_bytes(f":{code}".encode())
        else:
            kind, graph = "graph6", networkx.from_graph6_bytes(code.encode())
        links = [Link(str(u), str(v), place) for u, v in graph.edges()]
        graphs.append(GraphFile(numbered(order, place, first=0), links, kind, is_numbered=True))
    return graphs


def _order(code: str) -> tuple[int, int]:
    """The number of vertices, and how many characters state it."""
    start, end = (2, 8) if code.startswith("~~") else (1, 4) if code[0] == "~" else (0, 1)
    return sum(ord(c) - 63 << 6 * i for i, c in enumerate(reversed(code[start:end]))), end


def _fault(code: str) -> str | None:
    n, used = _order(code)
    needed = used + (n * (n - 1) // 2 + 5) // 6
    hint = "; is it truncated?" if len(code) < needed else ""
    return (
        None
        if len(code) == needed
        else f"{n} vertices take {needed} characters, not {len(code)}{hint}"
    )
