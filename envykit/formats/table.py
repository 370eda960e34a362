"""CSV and TSV: a row for each agent and a column for each item."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within
from envykit.formats.numerals import decimal_mark, is_numeral, read_number
from envykit.formats.options import Options
from envykit.formats.rows import Row, Sheet
from envykit.models.validation import Number, shown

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
        "no",
        "#",
    ]
)
_SUMMARIES = ("total", "totals", "sum", "average", "mean")
_EXPLAIN_LABELS = "say what has names with --labels both, items, agents or none"


class Table(NamedTuple):
    agents: list[str]
    items: list[str]
    #: Per agent, her cells that are not empty, by item.
    cells: list[dict[str, Number]]
    places: list[str]


def read_table(sheet: Sheet, options: Options) -> Table:
    rows = sheet.rows if options.skip_rows is not None else _below_title(sheet.rows)
    if not rows:
        raise InputError("the table is empty")
    rows = _without_margin(rows)
    if options.labels is None:
        rows = _names_first(rows)
        _require_both_labels(rows)
    labels = options.labels or "both"
    skipped = int(labels in ("both", "agents"))
    if labels in ("both", "items"):
        header, *rows = rows
        first = 0 if _lacks_corner(header, rows) else skipped
        items, columns = header.cells[first:], range(first + 1, len(header.cells) + 1)
        _require_names(items, [f"{header.place}, column {c}" for c in columns], "item")
    else:
        items = [str(c + 1) for c in range(max(len(row.cells) for row in rows) - skipped)]
    if not rows or not items:
        raise InputError("a table needs a header with items, and a row for each agent", "line 1")
    require_instance_within(len(rows), len(items), rows[-1].place)
    places, width = [row.place for row in rows], skipped + len(items)
    for row in rows:
        if len(row.cells) > width or row.written < width:
            hint = "is it truncated?" if row.written < width else "see --delimiter and --skip-rows"
            found = min(row.written, max(len(row.cells), width))
            raise InputError(f"the row has {found} cells, not {width}; {hint}", row.place)
    agents = [row.cells[0] if skipped else str(n) for n, row in enumerate(rows, 1)]
    _require_names(agents, places, "agent")

    def filled(row: Row) -> Iterator[tuple[str, str, str]]:
        for item, cell in zip(items, row.cells[skipped:], strict=False):
            if cell:
                yield item, cell, f"{row.place}, column {item}"

    every_cell = ((cell, place) for row in rows for _, cell, place in filled(row))
    mark = decimal_mark(every_cell, sheet.delimiter, options.decimal)
    cells = [{item: read_number(x, place, mark) for item, x, place in filled(row)} for row in rows]
    return Table(agents, items, cells, places)


def preferences_in(
    table: Table, meaning: str | None
) -> tuple[dict[str, list[list[str]]], tuple[str, ...]]:
    """The preferences that the cells stand for, and any note on how they were read."""
    preferences = {}
    for agent, row, place in zip(table.agents, table.cells, table.places, strict=True):
        if meaning == "ranks" and 0 in row.values():
            raise InputError(
                "a rank of 0 may mean best or unranked; leave unranked cells empty, "
                "or give --cells ranks-from-0",
                place,
            )
        is_ranks = meaning not in (None, "utilities")
        listed = (item for item in row if is_ranks or row[item])
        order = sorted(listed, key=row.__getitem__, reverse=not is_ranks)
        preferences[agent] = [list(tier) for _, tier in groupby(order, row.__getitem__)]
    counts_up = (sorted(row.values()) == list(range(1, len(row) + 1)) for row in table.cells)
    if meaning is None and all(counts_up) and max(map(len, table.cells)) > 1:
        return preferences, ("read as utilities, higher better; for ranks give --cells ranks",)
    return preferences, ()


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


def _lacks_corner(header: Row, body: list[Row]) -> bool:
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
    if not body or _is_corner(header.cells[0]) or _lacks_corner(header, body):
        return
    if _has_only_numbers(header.cells[1:]):
        cause = "this row may be a header or an agent's numbers"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}, or give --format edges", header.place)
    if _has_only_numbers([row.cells[0] for row in body]):
        cause = f"column {shown(header.cells[0])} may be the agents' names or an item"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}", header.place)


def _require_names(names: list[str], places: list[str], kind: str) -> None:
    seen: dict[str, str] = {}
    for name, place in zip(names, places, strict=True):
        if not name:
            raise InputError(f"the {kind} has no name", place)
        if seen.setdefault(name, place) != place:
            raise InputError(f"{kind} {name!r} is repeated from {seen[name]}", place)
