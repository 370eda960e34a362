"""DIMACS graphs and CNF, with or without their header, and the graphs of the PACE challenges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain, islice

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import GraphFile, Link, numbered
from envykit.formats.limits import require_within
from envykit.formats.numerals import is_numeral, is_whole
from envykit.formats.text import miscount, numbered_lines, whole_number
from envykit.problems import Formula

Lines = Iterator[tuple[str, list[str]]]

#: What a `p` line calls a graph: in DIMACS, and then in PACE.
GRAPH_WORDS = ("edge", "edges", "col", "clq", "sp", "td", "tw", "tww", "ds", "cep", "vc")
_NO_HEADER = "expected a header 'p edge VERTICES EDGES' or 'p cnf VARS CLAUSES'"
_CLAUSE = re.compile(r"(?:-?[1-9][0-9]* )+0")
_SAMPLE_LINES = 200


def _content(text: str) -> Lines:
    has_begun = False
    for place, line in numbered_lines(text):
        if line == "%" and has_begun:  # as SATLIB ends its files
            return
        if line[0] not in "cC#%":
            has_begun = True
            first, *rest = line.split() if line[1:2] != "," else line.split(",")
            yield place, [first.lower(), *rest]


def _is_e_line(words: list[str]) -> bool:
    """`e a 2` is rather an edge of weight 2 from a vertex named e."""
    if words[0] != "e" or len(words) not in (3, 4) or words[2].startswith("{"):
        return False
    return is_numeral(words[1]) == is_numeral(words[2])


def has_e_lines(opening: str) -> bool:
    """Whether most lines are like `e 1 2`, apart from those of vertices and a row of counts."""
    lines = [words for _, words in islice(_content(opening), _SAMPLE_LINES)]
    lines = lines[1:] if lines and all(map(is_whole, lines[0])) else lines
    lines = [words for words in lines if words[0] not in ("n", "v")]
    return 2 * sum(map(_is_e_line, lines)) > len(lines)


def has_clauses(opening: str) -> bool:
    """Lines that end in 0 might be edges, but not with a negative vertex."""
    lines = [" ".join(words) for _, words in islice(_content(opening), _SAMPLE_LINES)]
    return any("-" in line for line in lines) and all(map(_CLAUSE.fullmatch, lines[:-1] or lines))


def read_dimacs(text: str) -> GraphFile | Formula:
    lines = _content(text)
    place, first = next(lines, ("end of file", [""]))
    if first[0] != "p":
        return _without_header([(place, first), *lines])
    kind = first[1].lower() if len(first) == 4 else None
    if kind not in ("cnf", *GRAPH_WORDS):
        raise InputError(_NO_HEADER, place)
    size, promised = whole_number(first[2], place), whole_number(first[3], place)
    if kind != "cnf":
        return _graph(lines, size, promised, place, directed=kind == "sp")
    require_within("variables", size, place)
    clauses = _clauses(lines, size)
    if len(clauses) != promised:
        raise miscount(promised, len(clauses), "clauses", place)
    return Formula(clauses, size)


def _without_header(lines: list[tuple[str, list[str]]]) -> GraphFile | Formula:
    place, first = lines[0]
    if any(words[0] == "e" for _, words in lines):
        if len(first) == 2 and all(map(is_whole, first)):
            return _graph(iter(lines[1:]), int(first[0]), int(first[1]), place)
        return _uncounted_graph(lines)
    for at, words in lines:
        # Otherwise a row of counts would pass for the start of the first clause.
        if words[-1] != "0":
            raise InputError(f"{_NO_HEADER}, or else a closing 0 on every line", at)
    formula = Formula(_clauses(iter(lines), None))
    require_within("variables", formula.variables)
    return formula.noting("there is no header, so a missing clause would go unnoticed")


def _uncounted_graph(lines: list[tuple[str, list[str]]]) -> GraphFile:
    links = list(_links(iter(lines), "e"))
    alone = ((words[1], place) for place, words in lines if words[0] in ("n", "v") and words[1:])
    ends = ((end, link.place) for link in links for end in (link.tail, link.head))
    vertices: dict[str, str] = {}
    for name, place in chain(alone, ends):
        vertices.setdefault(name, place)
    kind = "DIMACS without a header"
    if not all(is_whole(name) and name == str(int(name)) for name in vertices):
        return GraphFile(vertices, links, kind)
    first, last = int("0" not in vertices), max(map(int, vertices))
    note = f"there is no header, so the vertices are taken to be {first} to {last}"
    every = numbered(last + 1 - first, vertices[str(last)], first)
    return GraphFile(every, links, kind, is_numbered=True, notes=(note,))


def _links(lines: Lines, letter: str) -> Iterator[Link]:
    for place, words in lines:
        if words[0] in ("n", "v"):  # a vertex's weight or position
            continue
        if len(words) == 2 and is_whole(words[0]):  # as PACE writes an edge
            yield Link(words[0], words[1], place)
        elif words[0] == letter and len(words) in (3, 4):
            yield Link(words[1], words[2], place, words[3] if words[3:] else None)
        else:
            raise InputError(f"expected '{letter} U V', found {' '.join(words)[:40]!r}", place)


def _graph(lines: Lines, size: int, promised: int, at: str, *, directed: bool = False) -> GraphFile:
    vertices, links = numbered(size, at), []
    for tail, head, place, weight in _links(lines, "a" if directed else "e"):
        u, v = whole_number(tail, place), whole_number(head, place)
        if not (1 <= u <= size and 1 <= v <= size):
            raise InputError(f"an edge joins two vertices from 1 to {size}", place)
        links.append(Link(str(u), str(v), place, weight))
    # Where edges are listed twice, headers count either the lines or the edges.
    if promised not in (len(links), len({frozenset(link[:2]) for link in links})):
        raise miscount(promised, len(links), "edges", at)
    return GraphFile(vertices, links, "a DIMACS or PACE graph", directed, is_numbered=True)


def _clauses(lines: Lines, size: int | None) -> list[list[int]]:
    clauses: list[list[int]] = [[]]
    for place, words in lines:
        for word in words:
            literal = whole_number(word, place, signed=True)
            if size is not None and abs(literal) > size:
                raise InputError(f"{literal} is not a literal of the {size} variables", place)
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
    if clauses.pop():
        raise InputError("the last clause has no closing 0; is the file truncated?", "end of file")
    return clauses
