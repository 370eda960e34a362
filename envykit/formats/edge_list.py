"""Edge lists: two names a row, and perhaps a weight."""

from __future__ import annotations

import re
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.graphs import GraphFile, Link
from envykit.formats.numerals import is_numeral
from envykit.formats.rows import Row, read_sheet
from envykit.problems.validation import shown

_ENDS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    *(
        (f"{word}{gap}{one}", f"{word}{gap}{two}")
        for word in ("node", "vertex", "agent", "friend", "person")
        for gap in ("", " ", "_")
        for one, two in ("12", "ab")
    ),
]
_COMMENT = re.compile(r'^[^\S\n]*[#%].*|^([^"#\n]*[^\S\n])#[^\S\n].*', re.MULTILINE)
#: networkx writes each edge's attributes as a Python dict.
_ATTRIBUTES = re.compile(r"\{[^{}\n]*\}[^\S\n]*$", re.MULTILINE)
_WEIGHT = re.compile(r"""['"]weight['"]: *([^,}]+)""")
_TITLE_ROWS = 8


class Columns(NamedTuple):
    tail: int
    head: int
    weight: int | None
    #: The position of the header among the rows.
    header: int


def named_columns(rows: list[Row]) -> Columns | None:
    for position, row in enumerate(rows[:_TITLE_ROWS]):
        column = {cell.lower(): c for c, cell in enumerate(row.cells)}
        for tail, head in _ENDS:
            if tail in column and head in column:
                return Columns(column[tail], column[head], column.get("weight"), position)
    return None


def read_edges(text: str, delimiter: str | None, skip_rows: int | None, flag: str) -> GraphFile:
    """A row with one name is a vertex that may have no edge. `flag` is what sets `skip_rows`."""
    bare = _ATTRIBUTES.sub(_weight_alone, _COMMENT.sub(r"\1", text))
    rows, delimiter = read_sheet(bare, delimiter, skip_rows)
    if not rows:
        raise InputError("the file holds no edge")
    columns = named_columns(rows)
    if columns is None and skip_rows is None:
        _require_no_header(rows, flag)
    tail, head, weight, header = columns or Columns(0, 1, 2, -1)
    width = len(rows[header].cells) if columns else 3
    vertices: dict[str, str] = {}
    links: list[Link] = []
    for row in rows[header + 1 :]:
        cells, place = row.cells + [""] * width, row.place
        is_alone = len(row.cells) == 1
        if is_alone and row is rows[-1] and not text.endswith("\n"):
            raise InputError("the last edge has one end; is the file truncated?", place)
        is_regular = cells[tail] and (
            cells[head] or (is_alone and (delimiter == "space" or row.written > 1))
        )
        if not is_regular or len(row.cells) > width or not (columns or is_numeral(cells[2] or "1")):
            hint = "" if links or columns else f"; for a title or header give {flag}"
            found = shown(" ".join(row.cells))
            raise InputError(f"expected two names and perhaps a weight, found {found}{hint}", place)
        vertices.setdefault(cells[tail], place)
        if not is_alone:
            vertices.setdefault(cells[head], place)
            # Under a header, an empty weight is a gap in the data and not the default of 1.
            worth = None if weight is None else cells[weight] if columns else cells[weight] or None
            links.append(Link(cells[tail], cells[head], place, worth))
    has_other_columns = columns is not None and weight is None and width > 2
    has_other_keys = any(":" in a and not _WEIGHT.search(a) for a in _ATTRIBUTES.findall(text))
    may_hide_weights = has_other_columns or has_other_keys
    return GraphFile(vertices, links, delimiter=delimiter, may_hide_weights=may_hide_weights)


def _weight_alone(attributes: re.Match[str]) -> str:
    return weight[1] if (weight := _WEIGHT.search(attributes[0])) else ""


def _require_no_header(rows: list[Row], flag: str) -> None:
    """The first row is in doubt if it stands apart from the rest, or if it counts them."""
    if len(rows) < 2:
        return
    if len(rows) > 2 and all(
        len(r.cells) == len(rows) and set(r.cells) <= {"0", "1"} for r in rows
    ):
        raise InputError("this is an adjacency matrix; list the edges instead", rows[0].place)
    first, later = rows[0].cells[:2], {cell for row in rows[1:] for cell in row.cells[:2]}
    are_numbers = all(cell.isdecimal() and len(cell) < 20 for cell in later)
    is_apart = are_numbers or len(first) < len(rows[1].cells[:2]) or rows[1].line > rows[0].line + 1
    doubt = None
    if is_apart and later.isdisjoint(first) and not all(map(str.isdecimal, first)):
        doubt = "be a title or a header"
    elif are_numbers:
        highest, edges = max(map(int, later)), str(len(rows) - 1)
        sizes = (str(highest), str(highest + 1))
        is_count = first[0] in (*sizes, edges) and len(rows[1].cells) > 1
        if (first[0] in sizes and first[1] == edges) if first[1:] else is_count:
            doubt = "count the vertices or edges"
    if doubt:
        cause = f"this row may {doubt}; give {flag} 1 if so, or {flag} 0 if it is data"
        raise InputError(cause, rows[0].place)
