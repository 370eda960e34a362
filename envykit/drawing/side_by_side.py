"""A source beside its target, which is how a counterexample is shown."""

from __future__ import annotations

from typing import TYPE_CHECKING

from envykit.drawing.figures import figure_of
from envykit.drawing.scene import Scene
from envykit.drawing.scenes import scene_in
from envykit.drawing.view import View
from envykit.problems import Problem, Solution
from envykit.reductions.application import Application
from envykit.solving.answering import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECONDS_TO_SOLVE = 10


def solved_scenes(applied: Application, is_whole: bool) -> list[Scene]:
    """The target shows the image of the source's witness, or else a solution of its own."""
    source, target = applied.source, applied.target
    before, after = (solve(problem, time_limit=_SECONDS_TO_SOLVE) for problem in (source, target))
    witness = source.as_solution(before) if before.answer == "yes" else None
    shown = target.as_solution(after) if after.answer == "yes" else None
    caption: str = after.answer
    if witness is not None and applied.reduction.provides("forward"):
        shown = applied.forward(source.bare(witness))
        caption += ", with the image of the witness"
    views = View(source, witness, is_whole=is_whole), View(target, shown, is_whole=is_whole)
    return _captioned(*views, before.answer, caption)


def pair_figure(
    applied: Application,
    witness: Solution | None,
    solution: Solution | None,
    source_caption: str,
    target_caption: str,
) -> Figure:
    """Shows exactly the solutions that it is given."""
    views = View(applied.source, witness), View(applied.target, solution)
    return figure_of(_captioned(*views, source_caption, target_caption))


def _captioned(
    source: View[Problem], target: View[Problem], source_caption: str, target_caption: str
) -> list[Scene]:
    left, right = scene_in(source), scene_in(target)
    left.title = f"Source: {source_caption}\n{left.title}"
    right.title = f"Target: {target_caption}\n{right.title}"
    return [left, right]
