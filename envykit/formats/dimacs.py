"""DIMACS graphs and DIMACS CNF."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.errors import InputError
from envykit.formats.graphs import GraphFile, Link
from envykit.formats.limits import require_within
from envykit.formats.text import numbered_lines, whole_number
from envykit.problems import Formula

Lines = Iterator[tuple[str, list[str]]]


def read_dimacs(text: str) -> GraphFile | Formula:
    lines = ((place, line.lower().split()) for place, line in numbered_lines(text))
    content = ((place, words) for place, words in lines if not words[0].startswith("c"))
    place, header = next(content, ("end of file", []))
    if len(header) != 4 or header[0] != "p" or header[1] not in ("cnf", "edge", "edges", "col"):
        raise InputError("expected a header 'p edge VERTICES EDGES' or 'p cnf VARS CLAUSES'", place)
    size, promised = whole_number(header[2], place), whole_number(header[3], place)
    require_within("variables" if header[1] == "cnf" else "vertices", size, place)
    return (_formula if header[1] == "cnf" else _graph)(content, size, promised, place)


def _graph(lines: Lines, size: int, promised: int, header: str) -> GraphFile:
    links = []
    for place, words in lines:
        if words[0] == "%":
            break
        if words[0] == "n":  # a vertex weight
            continue
        if words[0] != "e" or len(words) not in (3, 4):
            raise InputError(f"expected 'e U V', found {' '.join(words)[:40]!r}", place)
        u, v = whole_number(words[1], place), whole_number(words[2], place)
        if u == v or not (1 <= u <= size and 1 <= v <= size):
            raise InputError(f"an edge joins two different vertices from 1 to {size}", place)
        links.append(Link(str(u), str(v), place, words[3] if words[3:] else None))
    # Where edges are listed twice, headers count either the lines or the edges.
    if promised not in (len(links), len({frozenset(link[:2]) for link in links})):
        raise _miscount(promised, len(links), "edges", header)
    return GraphFile(dict.fromkeys(map(str, range(1, size + 1)), header), links, is_numbered=True)


def _formula(lines: Lines, size: int, promised: int, header: str) -> Formula:
    clauses: list[list[int]] = [[]]
    for place, words in lines:
        if words[0] == "%":
            break
        for word in words:
            literal = whole_number(word, place, signed=True)
            if abs(literal) > size:
                raise InputError(f"{literal} is not a literal of the {size} variables", place)
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    if clauses.pop():
        raise InputError("the last clause has no closing 0; is the file truncated?", "end of file")
    if len(clauses) != promised:
        raise _miscount(promised, len(clauses), "clauses", header)
    return Formula(clauses, size)


def _miscount(promised: int, found: int, what: str, place: str) -> InputError:
    hint = "; is it truncated?" if found < promised else ""
    return InputError(f"the header says {promised} {what}, but the file has {found}{hint}", place)
