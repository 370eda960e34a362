"""Finding a table in a sheet: its title, its margin, its header and its column of names."""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.headings import (
    CORNERS,
    is_corner,
    is_plainly_id,
    is_plainly_remarks,
    stems_in,
    words_in,
)
from envykit.formats.numerals import is_numeral, is_whole
from envykit.formats.preferences.cells import is_missing, is_score
from envykit.formats.preferences.columns import (
    Column,
    columns_of,
    names_in,
    naming_columns,
    set_aside,
)
from envykit.formats.rows import Row
from envykit.problems.validation import shown

_SUMMARIES = ("total", "totals", "sum", "average", "mean")
_SIZES = ("capacity", "capacities", "places", "seats", "quota", "copies")
_EXPLAIN_LABELS = "say what has names with --labels both, items, agents or none"
#: So many numbers must count the rows to be in doubt; fewer if they top all the other cells.
_FEWEST_SERIALS, _FEWEST_HIGH_SERIALS = 5, 3


def below_title(rows: list[Row]) -> list[Row]:
    """A title is a single cell, or else is narrower than a row of names beneath it."""
    for start, row in enumerate(rows[:-1]):
        following = next((r for r in rows[start + 1 : start + 9] if len(r.cells) > 1), row)
        is_header_next = len(following.cells) > len(row.cells) and (
            not following.cells[0] or not any(map(is_numeral, following.cells[1:]))
        )
        front, *cells = following.cells
        is_agent_next = all(map(is_score, filter(None, cells))) and not is_corner(front)
        if len(row.cells) > 1 and (is_agent_next or not is_header_next):
            return rows[start:]
    return rows[-1:]


def lacks_corner(header: Row, body: list[Row]) -> bool:
    """As R writes tables, and as a tab-separated one looks once its first tab is trimmed."""
    is_shorter = bool(body) and all(len(row.cells) == len(header.cells) + 1 for row in body)
    ends_in_gap = is_shorter and header.written > len(header.cells) and _may_be_data(header, body)
    return is_shorter and not ends_in_gap and not is_corner(header.cells[0])


def has_corner(rows: list[Row]) -> bool:
    """Whether the first cell heads the agents. `Student 1` above `Student 2` is one of them."""
    first, *others = (re.sub(r"\d+|\b\w$", "0", row.cell(0)) for row in rows[:2])
    return is_corner(rows[0].cell(0)) and not (first and others == [first])


def arranged(rows: list[Row], ignored: set[int], labels: str | None) -> tuple[list[Row], list[str]]:
    """The table alone, with any agents' names in front, and a clause on the columns left out."""
    indents = (next(c for c, cell in enumerate(row.cells) if cell) for row in rows)
    margin = 0 if labels == "none" else min(indents)
    if margin or ignored:
        width = max(row.written for row in rows)
        kept = [c for c in range(margin, width) if c + 1 not in ignored]
        rows = [row.only(kept) for row in rows]
    if labels is not None or len(rows) < 2 or not rows[0].cells:
        return rows, []
    rows, details = _names_first(rows)
    _require_both_labels(rows)
    return rows, details


def _names_first(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Finds the agents' names, and drops the columns that are plainly no items."""
    header, *body = rows
    columns = columns_of(header, body, ())
    if any(len(row.cells) > len(header.cells) for row in body):
        return rows, []
    others = [x for x in columns if _is_no_item(x) or (x.number == 1 and _may_name(x))]
    naming = naming_columns(others)
    is_index_first = not header.cells[0] and not any(x.has_text for x in naming)
    if not header.cells[0] and columns[0].has_text:
        naming = columns[:1]
    elif not naming or is_index_first:
        naming, others = columns[:1], [x for x in others if x.role in ("form", "contact")]
    if {x.number for x in (*naming, *others)} == {1}:
        return rows, []
    left_out = {x.number for x in (*naming, *others)}
    for column in columns:
        is_in_front = column.number < naming[0].number and column.number not in left_out
        are_distinct = len(column.filled) == len(body) and all(map(is_whole, column.filled))
        if is_in_front and are_distinct and naming[0].number < len(header.cells):
            raise _may_be_no_item(column, header, ", or move it behind the names to keep it")
    kept = [naming[0].number - 1, *(c for c in range(len(header.cells)) if c + 1 not in left_out)]
    fronts = ["agent" if naming[0] in others else naming[0].heading, *names_in(naming)]
    moved = (row.only(kept) for row in rows)
    rows = [x._replace(cells=[front, *x.cells[1:]]) for front, x in zip(fronts, moved, strict=True)]
    return rows, set_aside(x for x in others if x not in naming)


def _may_name(first: Column) -> bool:
    is_headed = is_corner(first.heading) or first.role in ("name", "id", "serial")
    return is_headed or not all(map(is_score, first.filled))


def _is_no_item(column: Column) -> bool:
    """Both its heading and its cells must say so: Email may be a chore, and Notes a good."""
    heading, said = column.heading, {cell for cell in column.filled if not is_missing(cell)}
    are_distinct = len(said) == len(column.cells)
    if words_in(heading) == ("timestamp",) or (is_plainly_id(heading) and are_distinct):
        return True
    if stems_in(heading) & {"comment", "remark"} and column.has_text:
        return True
    if column.role is None and not (heading and is_corner(heading)):
        return False
    # One typing error does not make a column of remarks.
    is_words = 2 * sum(not is_score(cell) for cell in said) > len(said)
    return is_words or (not said and is_plainly_remarks(heading))


def _require_both_labels(rows: list[Row]) -> None:
    """Names are expected on both sides, but numbers there may be data, and a name may be a sum."""
    header, *body = rows
    ends = [(header.cells[-1], header.place), *((x.cell(0), x.place) for x in (body[0], body[-1]))]
    for name, place in ends:
        if name.lower().rstrip(":") in _SUMMARIES:
            cause = f"{name!r} may sum up the table; delete it, or give --labels both to keep it"
            raise InputError(cause, place)
        if name.lower().rstrip(":") in _SIZES and place != header.place:
            cause = f"{name!r} may be no agent; delete it and give --copies, or give --labels both"
            raise InputError(cause, place)
    if has_corner(rows) or not _may_be_data(header, body):
        _require_items(header, [x for x in columns_of(header, body, ()) if x.number > 1])
    else:
        cause = "this row may be a header or an agent's numbers"
        formats = "or give --format edges, matrix, choices or wishes"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}, {formats}", header.place)
    if not has_corner(rows) and all(is_numeral(row.cell(0) or "0") for row in body):
        cause = f"column {shown(header.cells[0])} may be the agents' names or an item"
        raise InputError(f"{cause}; {_EXPLAIN_LABELS}", header.place)


def _may_be_data(header: Row, body: list[Row]) -> bool:
    words = {cell for cell in header.cells[1:] if cell and not is_numeral(cell)}
    below = {cell for row in body for cell in row.cells[1:]} if words else set()
    return all(is_missing(word) or (is_score(word) and word in below) for word in words)


def _require_items(header: Row, columns: list[Column]) -> None:
    """Numbers under a heading like Year, or that look like ids, are in doubt."""
    wholes = [sorted(int(cell) for cell in x.filled if is_whole(cell)) for x in columns]
    tops = sorted((numbers[-1] for numbers in wholes if numbers), reverse=True)
    for column, numbers in zip(columns, wholes, strict=True):
        is_about_agents = column.role in ("name", "id", "serial", "attribute")
        stands_out = len(numbers) == len(column.cells) and len(tops) > 1 and numbers[-1] > tops[1]
        if (
            column.heading.lower() in CORNERS
            or is_about_agents
            or (column is columns[0] and _counts_rows(column, columns[1:]))
            or (stands_out and _are_ids(numbers, tops[1]))
        ):
            raise _may_be_no_item(column, header, ", or give --labels both to keep it")


def _may_be_no_item(column: Column, header: Row, otherwise: str) -> InputError:
    cause = f"column {column.heading!r} may be no item; name it in --ignore-columns"
    return InputError(cause + otherwise, header.place)


def _counts_rows(column: Column, others: list[Column]) -> bool:
    """Whether it goes up by one in each row, in a table that follows no such pattern."""
    numbers, *rest = ([int(cell) for cell in x.cells if is_whole(cell)] for x in (column, *others))
    if not numbers or numbers != list(range(numbers[0], numbers[0] + len(column.cells))):
        return False
    full = (other for other in rest if len(other) == len(numbers))
    if not any(rest) or any(sorted(set(other)) in (other, numbers) for other in full):
        return False
    is_high = all(number < numbers[0] for other in rest for number in other)
    return len(numbers) >= (_FEWEST_HIGH_SERIALS if is_high else _FEWEST_SERIALS)


def _are_ids(numbers: list[int], other: int) -> bool:
    """Distinct numbers that count the rows, or that are not round and dwarf every `other`."""
    if len(numbers) >= _FEWEST_SERIALS and numbers == list(range(1, len(numbers) + 1)):
        return True
    is_long = len(str(numbers[0])) == len(str(numbers[-1])) and numbers[0] > max(100, 10 * other)
    return (
        is_long
        and len(numbers) > 1
        and sum(number % 5 != 0 for number in numbers) * 2 >= len(numbers)
    )
