"""Which format a file has. Content that only one format has outranks the file's name."""

from __future__ import annotations

import re
from pathlib import PurePath

from envykit.formats.edge_list import named_columns
from envykit.formats.graph6 import is_graph6
from envykit.formats.numerals import is_numeral
from envykit.formats.rows import read_sheet

_BY_EXTENSION = {
    "json": "json",
    **dict.fromkeys(("soc", "soi", "toc", "toi", "cat"), "preflib"),
    **dict.fromkeys(("col", "clq", "cnf", "dimacs"), "dimacs"),
    **dict.fromkeys(("edges", "edgelist", "el"), "edges"),
    **dict.fromkeys(("graphml", "xml"), "graphml"),
    **dict.fromkeys(("g6", "graph6", "s6"), "graph6"),
}
_SPACE = r"[^\S\n]"
_BY_CONTENT = {
    "json": r'\A\s*\{\s*"',
    "graphml": r"\A\s*<(?:\?xml|!--|!doctype|(?:\w+:)?graphml)",
    "preflib": rf"^{_SPACE}*#+{_SPACE}*(?:number{_SPACE}+alternatives|data{_SPACE}+type){_SPACE}*:",
    "dimacs": rf"^{_SPACE}*p{_SPACE}+(?:cnf|wcnf|edges?|col){_SPACE}+[0-9]+{_SPACE}+[0-9]",
}
#: Comments or a damaged header, which would otherwise pass for edges of a vertex named c or p.
_CUT_DIMACS = re.compile(r"\s*(?:c(?: +[^\s,;]+){3}|p +(?:cnf|edges?|col)\b)", re.IGNORECASE)
_OPENING = 100_000


def detect(text: str, path: str, expected: str | None) -> str:
    """`expected` is "table" or "edges" where the caller knows what delimited text must be."""
    for name, pattern in _BY_CONTENT.items():
        if re.search(pattern, text, re.IGNORECASE | re.MULTILINE):
            return name
    extension = PurePath(path.lower().removesuffix(".gz")).suffix[1:]
    if extension in _BY_EXTENSION:
        return _BY_EXTENSION[extension]
    if extension not in ("csv", "tsv"):
        if is_graph6(text):
            return "graph6"
        if text.lstrip()[0] in "{[":
            return "json"
        if _CUT_DIMACS.match(text):
            return "dimacs"
    return expected or _table_or_edges(text[:_OPENING])


def _table_or_edges(opening: str) -> str:
    rows, delimiter = read_sheet(opening.replace('"', ""))
    rows = [row for row in rows if not row.cells[0].startswith(("#", "%"))]
    if named_columns(rows) or all(row.written <= 2 for row in rows):
        return "edges"
    is_weighted = not all(is_numeral(cell) for row in rows for cell in row.cells[1:2]) and all(
        len(row.cells) == 3 and all(row.cells) and is_numeral(row.cells[2]) for row in rows
    )
    return "edges" if is_weighted or delimiter == "space" else "table"
