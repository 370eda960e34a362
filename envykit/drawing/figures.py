"""Painting scenes, alone or side by side."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from envykit.drawing.canvas import CHOSEN, ENVY, FAINT, INK, PLAIN, new_figure, save_figure
from envykit.drawing.scenes import Pair, Scene, scene_of
from envykit.errors import InputError
from envykit.problems import as_problem

#: Beyond these a picture is a blot, and takes minutes.
_MOST_NODES, _MOST_ARROWS = 250, 2000

_FILL = {"plain": PLAIN, "chosen": CHOSEN, "envious": "#fde3de"}


def draw(problem: object, path: str | os.PathLike[str], result: object = None) -> None:
    """Save a picture of a problem, and of a result or allocation with the envy in it.

    Args:
        problem: Anything that `solve` takes.
        path: The file to write. Its ending chooses SVG, PNG or PDF.
        result: A result of `solve`, or a bare allocation or witness.

    >>> import pathlib, tempfile
    >>> from envykit import HouseInstance
    >>> rivals = HouseInstance(["ann", "bo"], ["x", "y"], {"ann": ["x"], "bo": ["x"]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     draw(rivals, f"{folder}/rivals.svg", {"ann": "x", "bo": "y"})
    ...     [path.name for path in pathlib.Path(folder).iterdir()]
    ['rivals.svg']
    """
    problem = as_problem(problem)
    if hasattr(result, "question"):
        problem = problem.asking(result.question, getattr(result, "bound", None))
    solution = None if result is None else problem.as_solution(result)
    if solution is not None and solution.allocation is None and solution.witness is None:
        solution = None
    if solution is not None:
        problem = problem.asking()
    save_figure(figure_of([scene_of(problem, solution)]), path)


def figure_of(scenes: Sequence[Scene]) -> Any:
    largest = max(len(scene.nodes) for scene in scenes)
    if largest > _MOST_NODES:
        raise InputError(f"too large to draw: {largest} labels, and the limit is {_MOST_NODES}")
    sides = [min(30, max(5.5, 2 + 0.33 * len(scene.nodes))) for scene in scenes]
    figure = new_figure(sum(sides), max(sides))
    panels = figure.subplots(1, len(scenes), squeeze=False, width_ratios=sides)[0]
    for axes, scene in zip(panels, scenes, strict=True):
        _paint(axes, scene)
    return figure


def _paint(axes: Any, scene: Scene) -> None:
    from matplotlib.collections import LineCollection

    axes.set(xlim=(-1.35, 1.35), ylim=(-1.3, 1.2), aspect="equal")
    axes.set_axis_off()
    axes.set_title(scene.title, color=INK, fontweight="bold")
    boxes = {}
    for key, node in scene.nodes.items():
        edge = ENVY if node.look == "envious" else FAINT
        box = {"boxstyle": "round,pad=0.35", "facecolor": _FILL[node.look], "edgecolor": edge}
        # A name such as "$x_$" is text, not a formula.
        style = {"ha": "center", "va": "center", "size": 8, "color": INK, "parse_math": False}
        boxes[key] = axes.text(*node.at, node.label, bbox=box, zorder=3, **style).get_bbox_patch()
        # Again above the arrows, so that none strikes a label out.
        axes.text(*node.at, node.label, bbox=box, zorder=6, **style)

    def lines(pairs: list[Pair], colour: str, width: float) -> None:
        ends = [(scene.nodes[u].at, scene.nodes[v].at) for u, v in pairs]
        axes.add_collection(LineCollection(ends, colors=colour, linewidths=width), autolim=False)

    def arrows(pairs: list[Pair], colour: str, bend: float, layer: int) -> None:
        if len(pairs) > _MOST_ARROWS:
            return lines(pairs, colour, 0.3)
        for u, v in pairs:
            shape = {"arrowstyle": "-|>", "color": colour, "connectionstyle": f"arc3,rad={bend}"}
            shape |= {"patchA": boxes[u], "patchB": boxes[v]}
            axes.annotate("", scene.nodes[v].at, scene.nodes[u].at, arrowprops=shape, zorder=layer)

    # Arrows stop at a label's box, which has a size only once it has been painted: they go last.
    if scene.is_directed:
        arrows(scene.lines, FAINT, 0, 4)
    else:
        lines(scene.lines, FAINT, 1)
    lines(scene.holdings, INK, 1.6)
    arrows(scene.envy, ENVY, 0.22, 5)
    legend = scene.legend.replace("; red", "\nRed")
    axes.text(0, -1.29, legend, ha="center", va="bottom", size=7.5, color="#616e7c")
