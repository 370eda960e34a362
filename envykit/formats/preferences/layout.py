"""Which preferences some rows stand for: a table, lists of choices, or one wish a row."""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.headings import CHOICE_WORDS, choice_position, is_corner, role_of, stems_in
from envykit.formats.limits import require_within
from envykit.formats.options import Options, listed
from envykit.formats.preferences.cells import is_score
from envykit.formats.preferences.choice_evidence import are_bare_lists, choice_columns
from envykit.formats.preferences.choices import read_bare_lists, read_choice_columns
from envykit.formats.preferences.columns import Column, columns_of, ignored_numbers
from envykit.formats.preferences.profile import Profile
from envykit.formats.preferences.table import read_table
from envykit.formats.preferences.table_layout import below_title, has_corner
from envykit.formats.preferences.wishes import WishColumns, read_wishes, wish_columns
from envykit.formats.rows import DELIMITERS, Row, Sheet, is_comment, named_lists, read_sheet

_TITLE_ROWS = 8


def read_preference_rows(text: str, delimiter: str | None, options: Options) -> Profile:
    may_be_lists = options.format in (None, "choices") and delimiter is None
    if may_be_lists and (sheet := named_lists(text, options.skip_rows)):
        return read_bare_lists(sheet.rows)
    sheet = read_sheet(text, delimiter or _before_lists(text), options.skip_rows)
    if not sheet.rows:
        raise InputError("the table is empty")
    return _from_sheet(sheet, options)._replace(has_columns=True)


def _before_lists(text: str) -> str | None:
    """The delimiter in a header like `student,ranking`, which the lists' own would outnumber."""
    header = re.match(r"\s*([\w ]+)([,;\t])([\w ]+)\n", text)
    if header and is_corner(header[1]) and stems_in(header[3]) & CHOICE_WORDS:
        return next(name for name, mark in DELIMITERS.items() if mark == header[2])
    return None


def _from_sheet(sheet: Sheet, options: Options) -> Profile:
    has_header = options.labels in (None, "both", "items")
    table = below_title(sheet.rows) if has_header and options.skip_rows is None else sheet.rows
    if options.format == "table" or (options.format is None and options.labels is not None):
        return read_table(table, sheet.delimiter, options)
    # A short header, as in `student,choices`, looks like a title above longer rows.
    titles = min(len(sheet.rows) - len(table), _TITLE_ROWS)
    starts = [s for s in range(titles) if _is_header(sheet.rows[s:])] + [
        len(sheet.rows) - len(table)
    ]
    for start in starts if has_header else ():
        if profile := _under_header(sheet.rows[start:], sheet.delimiter, options):
            return profile
    return _without_header(sheet, table, options) or read_table(table, sheet.delimiter, options)


def _is_header(rows: list[Row]) -> bool:
    first = rows[0].cells
    is_headed = has_corner(rows) or role_of(first[0]) is not None
    return len(first) > 1 and (is_headed or choice_position(first[1]) is not None)


def _under_header(rows: list[Row], delimiter: str, options: Options) -> Profile | None:
    """Wishes or choices, where the first row is a header that says so."""
    header, *body = rows
    is_headed = _is_header(rows) or options.labels is not None
    if not body or (options.ignore_columns and options.format is not None and not is_headed):
        return None
    require_within("cells in a sheet", len(rows) * max(len(row.cells) for row in rows))
    columns = columns_of(header, body, listed(options.ignore_columns))
    if options.format != "choices" and not is_score(header.cells[-1]):
        found = wish_columns(columns, header.place, is_sure=options.format == "wishes")
        if found is not None:
            return read_wishes(found, columns, body, delimiter, options)
    is_sure = options.format == "choices" and is_headed
    cells = (cell for column in columns[1:] if column.role is None for cell in column.filled)
    is_table = options.cells is not None and not is_sure and all(map(is_score, cells))
    if options.format == "wishes" or is_table:
        return None
    chosen = choice_columns(columns, header.place, has_corner=is_headed, is_sure=is_sure)
    if is_sure and not chosen:
        chosen = [x for x in columns[options.labels != "items" :] if x.role is None]
    return read_choice_columns(columns, chosen, header, body) if chosen else None


def _without_header(sheet: Sheet, table: list[Row], options: Options) -> Profile | None:
    rows = [row for row in sheet.rows if not is_comment(row.cells[0])]
    if not rows or (options.format is None and (_is_header(table) or _is_header(rows))):
        return None
    width = max(len(row.cells) for row in rows)
    if options.ignore_columns:
        if options.format is None:
            return None
        ignored = ignored_numbers(None, width, listed(options.ignore_columns))
        rows = [row.only([c for c in range(width) if c + 1 not in ignored]) for row in rows]
        width -= len(ignored)
    if options.format == "wishes" or (options.format is None and _are_wishes(rows)):
        if width not in (2, 3):
            raise InputError("expected an agent, an item and perhaps a number", rows[0].place)
        columns = [Column(c + 1, "", [row.cell(c) for row in rows]) for c in range(width)]
        found = WishColumns(columns[:1], columns[1], columns[2] if width == 3 else None)
        return read_wishes(found, columns, rows, sheet.delimiter, options)
    if options.format is None and not are_bare_lists(rows):
        return None
    if options.skip_rows is None and options.format is None and _may_be_title(rows):
        cause = "this row may be a title; give --skip-rows 1 if so, or --skip-rows 0 if it is data"
        raise InputError(cause, rows[0].place)
    return read_bare_lists(rows, has_names=options.labels not in ("items", "none"))


def _are_wishes(rows: list[Row]) -> bool:
    """Rows of two names and a number, the first row too, in which some agent returns."""
    is_shaped = all(len(row.cells) == 3 and is_score(row.cells[2]) for row in rows)
    fronts, items = {row.cell(0) for row in rows}, {row.cell(1) for row in rows}
    are_names = not any(map(is_score, items))
    return is_shaped and are_names and fronts.isdisjoint(items) and len(fronts) < len(rows)


def _may_be_title(rows: list[Row]) -> bool:
    """Whether the first row shares no item with the others."""
    first, later = set(rows[0].cells[1:]), [set(row.cells[1:]) for row in rows[1:]]
    return not any(first & row for row in later)
