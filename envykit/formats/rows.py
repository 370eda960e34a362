"""Delimited text as rows of cells, for tables, edge lists and capacities."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from itertools import islice
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.numerals import is_numeral

#: In order of precedence: a semicolon file may have decimal commas in every row.
_DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ","}
_SAMPLE_ROWS = 100
#: Its only comma may be a decimal one.
_SPACED_EDGE = re.compile(r"\s*[^\s,;]+ +[^\s,;]+ +[0-9]+(?:,[0-9]+)?\s*")
_END = "end"
_EXCEL_HINT = re.compile(r'\s*"?sep=([,;\t])"?[,;\t ]*(?=\n)', re.IGNORECASE)


class Row(NamedTuple):
    line: int
    #: Without the empty ones at the end.
    cells: list[str]
    #: How many cells were written, counting those.
    written: int

    @property
    def place(self) -> str:
        return f"line {self.line}"


class Sheet(NamedTuple):
    #: Empty rows are left out.
    rows: list[Row]
    delimiter: str


def read_sheet(text: str, delimiter: str | None = None, skip_rows: int | None = None) -> Sheet:
    """`skip_rows` counts rows that are not empty."""
    if hint := _EXCEL_HINT.match(text):
        delimiter = delimiter or next(k for k, mark in _DELIMITERS.items() if mark == hint[1])
        text = "\n" * hint[0].count("\n") + text[hint.end() :]
    delimiter = delimiter or _likeliest_delimiter(text)
    if delimiter == "space":
        text = re.sub(r"[^\S\n]", " ", text)
    reader = csv.reader(
        io.StringIO(f"{text}\n{_END}"),
        delimiter=_DELIMITERS.get(delimiter, " "),
        skipinitialspace=True,
    )
    rows, line = [], 1
    try:
        for raw in reader:
            cells = [tidy(cell) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append(Row(line, cells, len(raw)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"cannot read the row: {error}", f"line {line}") from None
    # The csv module lets an open quote swallow the rest of the file, and so this last row.
    if (last := rows.pop()).line <= text.count("\n") + 1:
        raise InputError("a quote is never closed; is the file truncated?", last.place)
    return Sheet(rows[skip_rows or 0 :], delimiter)


def tidy(name: str) -> str:
    """Spreadsheets and macOS vary spaces and accents in ways that nobody can see."""
    if name.isascii():
        return name.strip()
    return unicodedata.normalize("NFC", name).replace("\xa0", " ").strip().strip("\ufeff\u200b")


def _likeliest_delimiter(text: str) -> str:
    """Of those that split half of the opening lines, the one that gives most rows and numbers."""
    filled = (line for line in io.StringIO(text) if line.strip(' \t\n,;"'))
    lines = [re.sub(r'"[^"]*"', "x", line) for line in islice(filled, _SAMPLE_ROWS)]
    if all(map(_SPACED_EDGE.fullmatch, lines)):
        return "space"
    scores = {}
    for name, mark in _DELIMITERS.items():
        rows = [[cell.strip() for cell in line.split(mark)] for line in lines if mark in line]
        split = [cells for cells in rows if any(cells[1:])]
        if split and 2 * len(rows) >= len(lines):
            scores[name] = len(split) + sum(
                is_numeral(cell) for cells in split for cell in cells[:20]
            )
    return max(scores, key=scores.__getitem__, default="space")
