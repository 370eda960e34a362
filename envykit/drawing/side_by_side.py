"""A source beside its target, which is how a counterexample is shown."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from envykit.drawing.canvas import save_figure
from envykit.drawing.figures import figure_of
from envykit.drawing.scenes import Scene, scene_of
from envykit.problems import Problem, Solution
from envykit.reductions.application import Application
from envykit.reductions.base import Reduction
from envykit.reductions.registry import ReductionLike, configured
from envykit.solving.answering import solve
from envykit.solving.results import Result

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


def source_beside_target(reduction: Reduction, source: Any) -> Any:
    """The target shows the image of the source's witness, or else a solution of its own."""
    applied = Application(reduction, source)
    before, after = (
        solve(problem, time_limit=_SECONDS_TO_SOLVE) for problem in (applied.source, applied.target)
    )
    image = None
    if before.witness is not None and reduction.provides("forward"):
        image = applied.forward(before.witness)
    return figure_of(
        [_scene("Source", applied.source, before), _scene("Target", applied.target, after, image)]
    )


def _scene(role: str, problem: Problem, result: Result, image: Solution | None = None) -> Scene:
    own = problem.as_solution(result) if result.answer == "yes" else None
    scene = scene_of(problem, image or own)
    shown = ", with the image of the witness" if image else ""
    scene.title = f"{role}: {result.answer}{shown}\n{scene.title}"
    return scene
