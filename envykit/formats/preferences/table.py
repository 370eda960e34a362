"""Tables: a row for each agent and a column for each item."""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.headings import loose_position, stems_in
from envykit.formats.limits import require_instance_within
from envykit.formats.options import Options, listed
from envykit.formats.preferences.cells import Scores, scored_profile
from envykit.formats.preferences.columns import ignored_numbers, require_names
from envykit.formats.preferences.profile import Profile
from envykit.formats.preferences.table_layout import arranged, lacks_corner
from envykit.formats.rows import Row

#: A form heads each column of a grid with its question, and the item in brackets.
_FORM_HEADING = re.compile(r"(.+?)\s*\[([^\[\]]+)\]")
_RANK_WORDS = {"rank", "ranking"}
_REPEATED = "; if each row is one wish, give --format wishes"


def read_table(rows: list[Row], delimiter: str, options: Options) -> Profile:
    """`rows` start below any title."""
    labels = options.labels or "both"
    has_header, skipped = labels in ("both", "items"), int(labels in ("both", "agents"))
    width = max(len(row.cells) for row in rows)
    if has_header and lacks_corner(rows[0], rows[1:]) and skipped:
        rows = [Row(rows[0].line, ["", *rows[0].cells], width), *rows[1:]]
    ignored = ignored_numbers(
        rows[0] if has_header else None, width, listed(options.ignore_columns)
    )
    rows, details = arranged(rows, ignored, options.labels)
    if has_header:
        header, *rows = rows
        items, columns = header.cells[skipped:], range(skipped + 1, len(header.cells) + 1)
        require_names(items, [f"{header.place}, column {c}" for c in columns], "item")
    else:
        items = [str(c + 1) for c in range(max(len(row.cells) for row in rows) - skipped)]
    if not rows or not items:
        raise InputError("a table needs a header with items, and a row for each agent", "line 1")
    require_instance_within(len(rows), len(items), rows[-1].place)
    _require_width(rows, skipped + len(items))
    agents = [row.cell(0) if skipped else str(n) for n, row in enumerate(rows, 1)]
    require_names(agents, [row.place for row in rows], "agent", _REPEATED * (len(items) < 3))
    question, items = _question_and_items(items) if details else ("", items)
    are_ranks = stems_in(question) & _RANK_WORDS or all(map(_says_rank, items))
    meaning = options.cells or ("ranks" if are_ranks else None)
    scores = {a: _scores(row, items, skipped) for a, row in zip(agents, rows, strict=True)}
    profile = scored_profile(scores, items, "a table", meaning, delimiter, options.decimal)
    return profile._replace(details=[*profile.details, *details])


def _says_rank(heading: str) -> bool:
    """`Rank of oak` does, but `Rank 1` names no item."""
    return bool(stems_in(heading) & _RANK_WORDS) and loose_position(heading) is None


def _scores(row: Row, items: list[str], skipped: int) -> Scores:
    cells, place = zip(items, row.cells[skipped:], strict=False), row.place
    return {item: (cell, f"{place}, column {item}") for item, cell in cells if cell}


def _require_width(rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) > width or row.written < width:
            hint = "is it truncated?" if row.written < width else "see --delimiter and --skip-rows"
            found = min(row.written, max(len(row.cells), width))
            cause = f"the row has {found} cells, not {width}; {hint}"
            raise InputError(f"{cause} (for lists of choices give --format choices)", row.place)


def _question_and_items(headings: list[str]) -> tuple[str, list[str]]:
    parts = [match for heading in headings if (match := _FORM_HEADING.fullmatch(heading))]
    if len(parts) < len(headings) or len({match[1] for match in parts}) > 1:
        return "", headings
    return parts[0][1], [match[2] for match in parts]
