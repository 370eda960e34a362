"""A sheet of an Excel or OpenDocument workbook, as tab-separated text with a line for each row."""

from __future__ import annotations

import csv
import io
import re
import zipfile
from collections.abc import Sequence

from envykit.errors import InputError
from envykit.formats.limits import require_within
from envykit.formats.unpacking import ZIP
from envykit.problems.validation import suggestion

Cells = Sequence[Sequence[object]]

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
#: A cell that is not empty: its column and row, and any formula and value.
_FILLED = re.compile(
    rb"""<(?:\w+:)?c\s(?:[^<>]*\s)?r=["'](?P<column>[A-Z]{1,7})(?P<row>\d{1,10})["'][^<>]*(?<!/)>"""
    rb"\s*(?P<formula><f\b[^<>]*(?:/>|>[^<]*</f>))?\s*(?:<v>(?P<value>[^<]*))?"
)
_OPENDOCUMENT_TAG = re.compile(
    rb"<table:(?:covered-)?table(?:-(?P<kind>row|cell))?(?=[\s/>])[^<>]*>"
)
_REPEATED = re.compile(rb"""-repeated=["'](\d{1,20})""")


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, _OLD_EXCEL))


def read_workbook(data: bytes, sheet: str | None) -> tuple[str, str]:
    """The text of the sheet, and its name. Without `sheet`, just one may hold a table."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    faults = _faults_by_sheet(data) if data.startswith(ZIP) else []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        if sheet is not None and sheet not in book.sheet_names:
            hint = suggestion(sheet, book.sheet_names) or f"; it has {', '.join(book.sheet_names)}"
            raise InputError(f"the workbook has no sheet {sheet!r}{hint}", "--sheet")
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in (names if sheet is None else [sheet])
        }
    except (CalamineError, OverflowError) as error:
        raise InputError(f"cannot read the workbook ({error}); save the sheet as CSV") from None
    tables = [name for name, cells in sheets.items() if _is_table(cells)]
    tables = tables or [name for name, cells in sheets.items() if cells]
    if not tables:
        raise InputError("the workbook is empty")
    if len(tables) > 1:
        listed = ", ".join(map(repr, tables))
        raise InputError(f"the sheets {listed} each hold a table; choose one with --sheet")
    if len(faults) == len(book.sheet_names) and (f := faults[book.sheet_names.index(tables[0])]):
        raise f
    text = io.StringIO()
    rows = (map(_written, row) for row in sheets[tables[0]])
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue(), tables[0]


def _is_table(cells: Cells) -> bool:
    return sum(len(row) - row.count("") > 1 for row in cells) > 1


def _written(cell: object) -> str:
    if not isinstance(cell, float):
        return re.sub(r"[\r\n\t]+", " ", str(cell))
    if cell.is_integer():
        return str(int(cell))
    # A spreadsheet shows 15 digits. A fourth decimal keeps 1.125 from being taken for 1125.
    return re.sub(r"\.\d{3}$", r"\g<0>0", f"{cell:.15g}")


def _faults_by_sheet(data: bytes) -> list[InputError | None]:
    """Also checks the sizes: calamine allocates the whole rectangle up to the farthest cell."""
    archive, faults = zipfile.ZipFile(io.BytesIO(data)), []
    if "content.xml" in archive.namelist():
        require_within("cells in a sheet", _opendocument_cells(archive.read("content.xml")))
    parts = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
    for part in sorted(parts, key=lambda name: (len(name), name)):
        content, fault = archive.read(part), None
        height, last = 0, b""
        for cell in _FILLED.finditer(content):
            height = max(height, int(cell["row"]))
            last = max(last, cell["column"].rjust(7, b"@"))
            if fault is None and _lacks_value(cell):
                cause = "the formula has no value; mend it in a spreadsheet, and save again"
                fault = InputError(cause, f"cell {(cell['column'] + cell['row']).decode()}")
        width = sum((letter - ord("@")) * 26**i for i, letter in enumerate(reversed(last)))
        require_within("cells in a sheet", height * width)
        faults.append(fault)
    return faults


def _opendocument_cells(content: bytes) -> int:
    """The largest rectangle up to a filled cell. A row or a cell may claim to repeat."""
    largest = row = column = width = 0
    for tag in _OPENDOCUMENT_TAG.finditer(content):
        times = int(repeated[1]) if (repeated := _REPEATED.search(tag[0])) else 1
        if tag["kind"] is None:
            row = width = 0
        elif tag["kind"] == b"row":
            row, column = row + times, 0
        else:
            column += times
            if b"value-type" in tag[0]:
                width = max(width, column)
                largest = max(largest, row * width)
    return largest


def _lacks_value(cell: re.Match[bytes]) -> bool:
    """calamine gives an error, or a formula never computed, as an empty cell, which counts as 0."""
    if b' t="e"' in cell[0]:
        return cell["value"] != b"#N/A"
    return bool(cell["formula"]) and not cell["value"] and b' t="str"' not in cell[0]
