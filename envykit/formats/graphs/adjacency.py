"""Adjacency lists and adjacency matrices."""

from __future__ import annotations

import re
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import GraphFile, Link, numbered
from envykit.formats.numerals import is_numeral
from envykit.formats.rows import Row, Sheet

_ONE = re.compile(r"1(?:[.,]0*)?(?:[eE]\+?0+)?")
_TRUTHS = {"true": "1", "false": "0", "x": "1", "-": "0", "": "0"}


class Matrix(NamedTuple):
    #: None where it has no header and no first column of names.
    names: list[str] | None
    #: Just the numbers, with every row at its full width.
    rows: list[Row]

    @property
    def is_binary(self) -> bool:
        cells = {cell for row in self.rows for cell in row.cells}
        return all(_is_zero(cell) or _ONE.fullmatch(cell) for cell in cells)

    @property
    def has_empty_diagonal(self) -> bool:
        return all(_is_zero(row.cells[r]) for r, row in enumerate(self.rows))

    @property
    def is_symmetric(self) -> bool:
        cells = [row.cells for row in self.rows]
        return cells == [list(column) for column in zip(*cells, strict=True)]


def _is_zero(number: str) -> bool:
    return not number.lower().partition("e")[0].strip("+-0.,")


def as_matrix(rows: list[Row]) -> Matrix | None:
    """The rows as a square of numbers, with the same names above and beside it, or with none."""
    header, *body = rows
    n, fronts = len(body), [row.cells[0] for row in body]
    names = header.cells[-n:] if n > 1 and len(header.cells) in (n, n + 1) else None
    is_named = names is not None and len(set(names)) == n and sorted(names) == sorted(fronts)
    has_corner = len(header.cells) == n or not is_numeral(header.cells[0])
    if names and is_named and has_corner:
        by_name = dict(zip(fronts, body, strict=True))
        return _square(names, [by_name[name] for name in names], skipped=1)
    if names and len(header.cells) == len(set(names)) == n > 2 and _square(names, body):
        return _square(names, body)
    if len(header.cells) == n + 2 > 3 and not is_numeral(header.cells[0]):
        fronts = [row.cells[0] for row in rows]
        return _square(fronts, rows, skipped=1) if len(set(fronts)) == len(rows) > 2 else None
    return _square(None, rows)


def _square(names: list[str] | None, rows: list[Row], skipped: int = 0) -> Matrix | None:
    width = skipped + len(rows)
    if any(len(row.cells) > width or row.written < width for row in rows):
        return None
    if names is None and any(len(row.cells) < width for row in rows):
        return None
    square = []
    for row in rows:
        cells = [row.cell(c) for c in range(skipped, width)]
        square.append(row._replace(cells=[_TRUTHS.get(cell.lower(), cell) for cell in cells]))
    is_numeric = all(map(is_numeral, {cell for row in square for cell in row.cells}))
    return Matrix(names, square) if is_numeric else None


def read_matrix(matrix: Matrix, delimiter: str) -> GraphFile:
    """An entry that is not 0 is an edge from its row to its column."""
    names = matrix.names or list(numbered(len(matrix.rows), matrix.rows[0].place))
    links = [
        Link(tail, head, row.place, cell)
        for tail, row in zip(names, matrix.rows, strict=True)
        for head, cell in zip(names, row.cells, strict=True)
        if not _is_zero(cell)
    ]
    return GraphFile(
        {name: row.place for name, row in zip(names, matrix.rows, strict=True)},
        links,
        "an adjacency matrix",
        directed=not matrix.is_symmetric,
        is_numbered=matrix.names is None,
        delimiter=delimiter,
    )


def has_row_for_each(rows: list[Row]) -> bool:
    """Whether every name heads just one row, as in an adjacency list that a program wrote."""
    fronts = {row.cells[0] for row in rows}
    return len(fronts) == len(rows) and all(fronts.issuperset(row.cells) for row in rows)


def read_adjacency(sheet: Sheet) -> GraphFile:
    vertices: dict[str, str] = {}
    links: list[Link] = []
    for row in sheet.rows:
        if not all(row.cells):
            raise InputError("expected a vertex and its neighbours, found an empty cell", row.place)
        for name in row.cells:
            vertices.setdefault(name, row.place)
        links += (Link(row.cells[0], name, row.place) for name in row.cells[1:])
    return GraphFile(vertices, links, "an adjacency list")
