"""Finding a table in a sheet: its title, its margin, its header and its column of names."""

from __future__ import annotations

from envykit.errors import InputError
from envykit.formats.numerals import is_numeral
from envykit.formats.options import Options
from envykit.formats.rows import Row
from envykit.problems.validation import shown

#: What people write above the agents' names.
_CORNERS = frozenset(
    [
        "agent",
        "id",
        "name",
        "student",
        "voter",
        "person",
        "user",
        "resident",
        "reviewer",
        "applicant",
        "participant",
        "#",
    ]
)
_SUMMARIES = ("total", "totals", "sum", "average", "mean")
_EXPLAIN_LABELS = "say what has names with --labels both, items, agents or none"


def table_rows(rows: list[Row], options: Options) -> list[Row]:
    """The table alone, with any header first and any agents' names in front."""
    if options.skip_rows is None and options.labels in (None, "both", "items"):
        rows = _below_title(rows)
    if not rows:
        raise InputError("the table is empty")
    if options.labels != "none":
        rows = _without_margin(rows)
    if options.labels is None:
        rows = _names_first(rows)
        _require_both_labels(rows)
    return rows


def _is_corner(cell: str) -> bool:
    words = cell.lower().replace("_", " ").replace("/", " ").replace("\\", " ").split()
    return not words or any(word.rstrip("s.") in _CORNERS for word in words)


def _has_only_numbers(cells: list[str]) -> bool:
    return all(is_numeral(cell) for cell in cells if cell)


def _below_title(rows: list[Row]) -> list[Row]:
    """A title is a single cell, or else is narrower than a row of names beneath it."""
    for start, row in enumerate(rows[:-1]):
        following = next((r for r in rows[start + 1 : start + 9] if len(r.cells) > 1), row)
        is_header_next = len(following.cells) > len(row.cells) and (
            not following.cells[0] or not any(map(is_numeral, following.cells[1:]))
        )
        if len(row.cells) > 1 and not is_header_next:
            return rows[start:]
    return rows[-1:]


def _without_margin(rows: list[Row]) -> list[Row]:
    """A sheet's table need not start in its first column."""
    margin = min(next(c for c, cell in enumerate(row.cells) if cell) for row in rows)
    if not margin:
        return rows
    return [Row(line, cells[margin:], written - margin) for line, cells, written in rows]


def lacks_corner(header: Row, body: list[Row]) -> bool:
    """As R writes tables, and as a tab-separated one looks once its first tab is trimmed."""
    is_shorter = bool(body) and all(len(row.cells) == len(header.cells) + 1 for row in body)
    return is_shorter and not _is_corner(header.cells[0])


def _names_first(rows: list[Row]) -> list[Row]:
    """Moves a column that is headed like the agents' and holds words to the front."""
    header, *body = rows
    for c, heading in enumerate(header.cells if body and not _is_corner(header.cells[0]) else ()):
        column = [cell for row in body for cell in row.cells[c : c + 1]]
        if (
            c
            and _is_corner(heading)
            and len(column) == len(body)
            and not any(map(is_numeral, column))
            and all(column)
        ):
            return [r._replace(cells=[r.cells[c], *r.cells[:c], *r.cells[c + 1 :]]) for r in rows]
    return rows


def _require_both_labels(rows: list[Row]) -> None:
    """Names are expected on both sides, but numbers there may be data, and a name may be a sum."""
    header, *body = rows
    for name, place in ((header.cells[-1], header.place), (rows[-1].cells[0], rows[-1].place)):
        if name.lower().rstrip(":") in _SUMMARIES:
            cause = f"{name!r} may sum up the table; delete it, or give --labels both to keep it"
            raise InputError(cause, place)
    for heading in header.cells[1:]:
        if heading.lower() in _CORNERS:
            cause = f"column {heading!r} may be no item; delete it, or give --labels both"
            raise InputError(cause, header.place)
    if not body or _is_corner(header.cells[0]) or lacks_corner(header, body):
        return
    if _has_only_numbers(header.cells[1:]):
        cause = "this row may be a header or an agent's numbers"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}, or give --format edges", header.place)
    if _has_only_numbers([row.cells[0] for row in body]):
        cause = f"column {shown(header.cells[0])} may be the agents' names or an item"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}", header.place)
