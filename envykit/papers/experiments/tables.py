"""An experiment's estimates as CSV, as a LaTeX table and as a plot."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence
from dataclasses import astuple, fields
from typing import Any

from envykit.drawing.canvas import ENVY, INK, new_figure
from envykit.papers.experiments.experiment import Experiment
from envykit.papers.experiments.statistics import Estimate


def as_csv(estimates: Sequence[Estimate]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(field.name for field in fields(Estimate))
    writer.writerows(map(astuple, estimates))
    return text.getvalue()


def cells(cell: Estimate) -> list[str]:
    """Measure, setting, ours, the interval, the published figure and a remark, for people."""
    digits = 3 if (cell.mean or 0) < 10 else 1
    remark = "disagrees" if cell.agrees is False else ""
    return [
        cell.measure,
        cell.setting,
        "-" if cell.mean is None else f"{cell.mean:.{digits}f}",
        "-" if cell.low is None else f"{cell.low:.{digits}f} to {cell.high:.{digits}f}",
        cell.published or "-",
        f"{cell.undecided} undecided" if cell.undecided else remark,
    ]


def headings(experiment: Experiment) -> list[str]:
    return ["measure", experiment.axis, "ours", "95% interval", "published", ""]


def as_latex(experiment: Experiment, estimates: Sequence[Estimate]) -> str:
    escapes = str.maketrans({"%": r"\%", "<": "$<$", "~": r"$\approx$"})
    head, *body = (
        " & ".join(row).translate(escapes) + r" \\"
        for row in [headings(experiment), *map(cells, estimates)]
    )
    opening = [f"% {experiment.title}", r"\begin{tabular}{llrrrl}", r"\hline", head, r"\hline"]
    return "\n".join([*opening, *body, r"\hline", r"\end{tabular}", ""])


def as_plot(experiment: Experiment, estimates: Sequence[Estimate]) -> Any:
    measures = list(dict.fromkeys(cell.measure for cell in estimates))
    columns = min(3, len(measures))
    rows = -(-len(measures) // columns)
    is_numeric = all(setting.isdigit() for setting in experiment.settings)
    figure = new_figure(4.4 * columns, (3.2 if is_numeric else 4.6) * rows)
    figure.suptitle(experiment.title)
    place = {setting: x for x, setting in enumerate(experiment.settings)}
    for number, measure in enumerate(measures, 1):
        axes = figure.add_subplot(rows, columns, number, title=measure, xlabel=experiment.axis)
        row = [cell for cell in estimates if cell.measure == measure]
        ours = [(place[cell.setting], cell.mean) for cell in row if cell.mean is not None]
        axes.plot(*zip(*ours, strict=True), "o-" if is_numeric else "o", c=INK, ms=4, label="ours")
        for cell in row:
            if cell.low is not None:
                axes.vlines(place[cell.setting], cell.low, cell.high, color=INK)
        theirs = [(place[c.setting], float(c.published.lstrip("<~"))) for c in row if c.published]
        if theirs:
            axes.plot(*zip(*theirs, strict=True), "x", color=ENVY, label="published")
            axes.legend()
        slant = {} if is_numeric else {"rotation": 45, "ha": "right"}
        axes.set_xticks(range(len(place)), list(place), **slant)
    return figure
