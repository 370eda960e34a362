"""Painting scenes with matplotlib, alone or side by side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from envykit.drawing.canvas import FAINT, INK, new_figure
from envykit.drawing.fonts import Fonts, fonts_for
from envykit.drawing.lettering import respelled, texts_of, warn_of_code_points
from envykit.drawing.placing import Rect
from envykit.drawing.scene import Scene
from envykit.drawing.sheet import LOOKS, STROKES, WHITE, Sheet, lay_out

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_POINTS_AN_INCH, _BETWEEN_PANELS = 72, 24


def figure_of(scenes: Sequence[Scene]) -> Figure:
    figure: Figure = new_figure(1, 1)
    fonts = fonts_for("".join(text for s in scenes for text in texts_of(s)))
    scenes = [respelled(scene, lambda letter: letter not in fonts.missing) for scene in scenes]
    warn_of_code_points(
        (x for s in scenes for x in texts_of(s)), "matplotlib knows no font that has them"
    )
    sheets = list(map(lay_out, scenes))
    width = sum(sheet.bounds.width + _BETWEEN_PANELS for sheet in sheets) - _BETWEEN_PANELS
    height, left = max(sheet.bounds.height for sheet in sheets), 0.0
    figure.set_layout_engine("none")
    figure.set_size_inches(width / _POINTS_AN_INCH, height / _POINTS_AN_INCH)
    for sheet in sheets:
        across, down = sheet.bounds.width / width, sheet.bounds.height / height
        _paint(figure.add_axes((left, 1 - down, across, down)), sheet, fonts)
        left += across + _BETWEEN_PANELS / width
    return figure


def _paint(axes: Axes, sheet: Sheet, fonts: Fonts) -> None:
    from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
    from matplotlib.path import Path

    def rectangle(rect: Rect, fill: str, border: str, width: float) -> None:
        shape = FancyBboxPatch(rect.edges()[:2], *rect[2:], boxstyle="round,pad=0,rounding_size=3")
        shape.set(facecolor=fill, edgecolor=border, linewidth=width)
        axes.add_artist(shape)

    left, top, right, bottom = sheet.bounds.edges()
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_axis_off()
    for frame in sheet.frames:
        rectangle(frame, WHITE, FAINT, 0.8)
    for link, route in sheet.routes:
        colour, width = STROKES[link.stroke]
        codes = [Path.MOVETO] + [Path.CURVE4 if route.is_curve else Path.LINETO] * len(
            route.points[1:]
        )
        # Matplotlib can put an arrowhead only on a straight or quadratic end.
        path = Path(route.sampled()) if link.is_arrow else Path(route.points, codes)
        line = FancyArrowPatch(
            path=path, arrowstyle="-|>" if link.is_arrow else "-", mutation_scale=9
        )
        line.set(color=colour, linewidth=width, linestyle="--" if link.stroke == "dashed" else "-")
        axes.add_artist(line)
    for box in sheet.boxes.values():
        rectangle(box.rect, *LOOKS[box.look])
        for (text, size, is_bold), y in box.baselines():
            # A name such as "$x_$" is text, not a formula.
            words = axes.text(box.rect.x, y, text, ha="center", parse_math=False, usetex=False)
            weight = "bold" if is_bold and fonts.has_bold else "normal"
            words.set(size=size, weight=weight, family=fonts.families, color=INK)
