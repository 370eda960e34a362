"""graph6. networkx decodes it, once the size that it claims has been checked."""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.graphs import GraphFile, Link
from envykit.formats.limits import require_within
from envykit.formats.text import numbered_lines

_GRAPH6 = re.compile(r"(?:>>graph6<<)?([?-~]+)")


def is_graph6(text: str) -> bool:
    """Whether each opening word has just the length that its first characters call for."""
    matches = map(_GRAPH6.fullmatch, text.split(maxsplit=3)[:3])
    is_sound = all(match and _fault(match[1]) is None for match in matches)
    return is_sound or text.lstrip().startswith(">>graph6<<")


def read_graph6(text: str) -> GraphFile:
    """Vertices are numbered from 0, as in nauty and networkx."""
    (place, line), *others = numbered_lines(text)
    if others:
        raise InputError(f"the file holds {len(others) + 1} graphs; give one", others[0][0])
    if (match := _GRAPH6.fullmatch(line)) is None:
        raise InputError("graph6 has only the characters from ? to ~; sparse6 is not read", place)
    require_within("vertices", _order(match[1])[0], place)
    if (fault := _fault(match[1])) is not None:
        raise InputError(fault, place)
    import networkx

    graph = networkx.from_graph6_bytes(match[1].encode())
    links = [Link(str(u), str(v), place) for u, v in graph.edges]
    return GraphFile(dict.fromkeys(map(str, graph.nodes), place), links, is_numbered=True)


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
