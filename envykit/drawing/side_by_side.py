"""A source beside its target, which is how a counterexample is shown."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from envykit.drawing.canvas import save_figure
from envykit.drawing.figures import figure_of
from envykit.drawing.scenes import scene_of
from envykit.problems import Solution
from envykit.reductions.application import Application
from envykit.reductions.base import Reduction
from envykit.reductions.registry import ReductionLike, configured
from envykit.solving.answering import solve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SECONDS_TO_SOLVE = 10


def draw_reduction(
    reduction: ReductionLike,
    source: Any,
    path: str | os.PathLike[str],
    *,
    as_printed: bool | Iterable[str] = False,
) -> None:
    """Save a picture of a source and its target, each with its answer."""
    save_figure(source_beside_target(configured(reduction, 0, as_printed, {}), source), path)


def source_beside_target(reduction: Reduction, source: object) -> Figure:
    """The target shows the image of the source's witness, or else a solution of its own."""
    applied = Application(reduction, source)
    before, after = (
        solve(problem, time_limit=_SECONDS_TO_SOLVE) for problem in (applied.source, applied.target)
    )
    witness = applied.source.as_solution(before) if before.answer == "yes" else None
    shown, title = (
        applied.target.as_solution(after) if after.answer == "yes" else None,
        after.answer,
    )
    if witness is not None and reduction.provides("forward"):
        shown = applied.forward(applied.source.bare(witness))
        return pair_figure(
            applied, witness, shown, before.answer, f"{title}, with the image of the witness"
        )
    return pair_figure(applied, witness, shown, before.answer, title)


def pair_figure(
    applied: Application,
    witness: Solution | None,
    solution: Solution | None,
    source_caption: str,
    target_caption: str,
) -> Figure:
    """Shows exactly the solutions that it is given."""
    scenes = [scene_of(applied.source, witness), scene_of(applied.target, solution)]
    scenes[0].title = f"Source: {source_caption}\n{scenes[0].title}"
    scenes[1].title = f"Target: {target_caption}\n{scenes[1].title}"
    figure: Figure = figure_of(scenes)
    return figure
