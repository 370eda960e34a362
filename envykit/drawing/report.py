"""The results of `verify` as one HTML page that needs no other file and runs no script."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from envykit.drawing.canvas import rendered
from envykit.drawing.side_by_side import source_beside_target
from envykit.formats.json_format import read_json
from envykit.reductions.base import Reduction
from envykit.version import __version__

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1f2933; max-width: 70rem; margin: 2rem auto;
       padding: 0 1rem }
table { border-collapse: collapse }
th, td { padding: .25rem .8rem; border-bottom: 1px solid #d9dee3; text-align: left }
pre { background: #f1f3f5; padding: .8rem; white-space: pre-wrap; overflow-wrap: anywhere }
img { max-width: 100% }
.holds { color: #17692f } .refuted { color: #c8321e; font-weight: bold }
.inconclusive { color: #8a5a00 }
"""
_COLUMNS = ("name", "status", "yes", "no", "undecided", "seed", "unchecked")


def html_report(reports: Sequence[Mapping[str, Any]], reductions: Iterable[Reduction] = ()) -> str:
    """`reports` are as `verify --json` prints them, each optionally with a `replay` command.

    A counterexample is drawn where `reductions` has its reduction, configured as it was tested.
    """
    by_name = {reduction.name: reduction for reduction in reductions}
    return "\n".join(
        [
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>Reductions tested by envykit</title><style>{_STYLE}</style></head><body>",
            f"<h1>Reductions tested by envykit {__version__}</h1>",
            "<p>Yes and no count the sources on which the target was solved too, and agreed. "
            "A reduction that holds has passed these tests, which is not a proof.</p>",
            f"<table><tr>{''.join(f'<th>{column}</th>' for column in _COLUMNS)}</tr>",
            *map(_row, reports),
            "</table>",
            *(_failure(r, by_name.get(r["name"])) for r in reports if r["counterexample"]),
            "</body></html>\n",
        ]
    )


def _row(report: Mapping[str, Any]) -> str:
    values = {**report, "unchecked": ", ".join(report.get("unchecked", ()))}
    cells = "".join(f"<td>{escape(str(values[column]))}</td>" for column in _COLUMNS)
    return f'<tr class="{escape(report["status"])}">{cells}</tr>'


def _failure(report: Mapping[str, Any], reduction: Reduction | None) -> str:
    failure = report["counterexample"]
    source = json.dumps(failure["source"], ensure_ascii=False)
    parts = [
        f"<h2>{escape(report['name'])} fails: {escape(failure['direction'])}</h2>",
        f"<p>{escape(failure['reason'])}</p>",
        "" if reduction is None else _picture(reduction, source),
        f"<h3>Source</h3><pre>{escape(source)}</pre>",
    ]
    if "replay" in report:
        parts.append(f"<h3>Replay</h3><pre>{escape(report['replay'])}</pre>")
    return "\n".join(parts)


def _picture(reduction: Reduction, source: str) -> str:
    try:
        svg = rendered(source_beside_target(reduction, read_json(source)), "svg")
    except Exception as error:  # the counterexample may be that the reduction's own code crashes
        return f"<p>No picture: {escape(str(error))}</p>"
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img alt="The source beside its target" src="{address}">'
