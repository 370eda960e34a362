"""CSV and TSV: a row for each agent and a column for each item."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within
from envykit.formats.numerals import decimal_mark, read_number
from envykit.formats.options import Options
from envykit.formats.rows import Row, Sheet
from envykit.formats.table_layout import lacks_corner, table_rows
from envykit.problems.validation import Number


class Table(NamedTuple):
    agents: list[str]
    items: list[str]
    #: Per agent, her cells that are not empty, by item.
    cells: list[dict[str, Number]]
    places: list[str]


def read_table(sheet: Sheet, options: Options) -> Table:
    rows, labels = table_rows(sheet.rows, options), options.labels or "both"
    skipped = int(labels in ("both", "agents"))
    if labels in ("both", "items"):
        header, *rows = rows
        first = 0 if lacks_corner(header, rows) else skipped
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


def _require_names(names: list[str], places: list[str], kind: str) -> None:
    seen: dict[str, str] = {}
    for name, place in zip(names, places, strict=True):
        if not name:
            raise InputError(f"the {kind} has no name", place)
        if seen.setdefault(name, place) != place:
            raise InputError(f"{kind} {name!r} is repeated from {seen[name]}", place)
