"""The smallest Excel workbooks that spreadsheets open, written without a library."""

import io
import zipfile
from xml.sax.saxutils import escape

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006/relationships"


def cell(value, column, row):
    letters = ""
    while column:
        column, digit = divmod(column - 1, 26)
        letters = chr(ord("A") + digit) + letters
    if isinstance(value, bytes):
        return f'<c r="{letters}{row}"{value.decode()}</c>'
    if isinstance(value, str):
        return f'<c r="{letters}{row}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
    kind = ' t="b"' * isinstance(value, bool)
    return f'<c r="{letters}{row}"{kind}><v>{value + 0}</v></c>'


def workbook(**sheets):
    """Each sheet is a list of rows, or XML. Bytes stand for the rest of a cell's XML."""
    data, entries, targets = io.BytesIO(), "", ""
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for n, (name, rows) in enumerate(sheets.items(), 1):
            if not isinstance(rows, str):
                rows = "".join(
                    f'<row r="{r}">'
                    + "".join(cell(x, c, r) for c, x in enumerate(row, 1) if x != "")
                    + "</row>"
                    for r, row in enumerate(rows, 1)
                )
            sheet = f'<worksheet xmlns="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
            archive.writestr(f"xl/worksheets/sheet{n}.xml", sheet)
            entries += f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>'
            targets += relation(n, "worksheet", f"worksheets/sheet{n}.xml")
        book = f'<workbook xmlns="{MAIN}" xmlns:r="{OFFICE}"><sheets>{entries}</sheets></workbook>'
        archive.writestr("xl/workbook.xml", book)
        for part, content in (
            ("_rels/.rels", relation(1, "officeDocument", "xl/workbook.xml")),
            ("xl/_rels/workbook.xml.rels", targets),
        ):
            archive.writestr(part, f'<Relationships xmlns="{PACKAGE}">{content}</Relationships>')
    return data.getvalue()


def relation(number, kind, target):
    return f'<Relationship Id="r{number}" Type="{OFFICE}/{kind}" Target="{target}"/>'
