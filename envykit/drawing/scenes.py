"""The scene of any problem, found by its model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from envykit.drawing import allocations, sources
from envykit.drawing.bundling import bundle
from envykit.drawing.scene import Scene
from envykit.drawing.view import View
from envykit.problems import Problem, Solution

_SCENES: dict[str, Callable[[View[Any]], Scene]] = {
    "house": allocations.house_scene,
    "network": allocations.network_scene,
    "sharing": allocations.sharing_scene,
    "congestion": allocations.congestion_scene,
    "goods": allocations.goods_scene,
    "graph": sources.graph_scene,
    "formula": sources.formula_scene,
    "x3c": sources.sets_scene,
    "set-cover": sources.sets_scene,
    "3d-matching": sources.sets_scene,
    "partition": partial(sources.numbers_scene, part="one side", rest="the other"),
    "subset-sum": partial(sources.numbers_scene, part="chosen", rest="left out"),
    "3-partition": partial(sources.numbers_scene, part="triple"),
    "bin-packing": partial(sources.numbers_scene, part="bin"),
    "custom": sources.custom_scene,
}


def scene_of(problem: Problem, solution: Solution | None) -> Scene:
    return scene_in(View(problem, solution))


def scene_in(view: View[Problem]) -> Scene:
    title = title_of(view)  # first, since it has the checker refuse a solution of the wrong form
    scene = _SCENES.get(view.problem.model, sources.listing_scene)(view)
    scene.title = title
    bundle(scene)
    return scene


def title_of(view: View[Problem]) -> str:
    problem, verdict = view.problem, view.verdict
    words = dict.fromkeys(filter(None, [problem.model, problem.question]))
    title = " ".join(words)
    if problem.stated_bound is not None:
        relation = f"{problem.parameter} =" if problem.parameter else "at most"
        title += f" {relation} {problem.stated_bound}"
    if verdict is not None and verdict.value is not None:
        return f"{title}: cost {verdict.value}"
    if verdict is not None:
        return f"{title}: {'passes' if verdict else 'fails'} its check"
    if view.possible is not None:
        optima = " at the optimum" if problem.is_cost and problem.bound is None else ""
        return f"{title}: what each agent can hold{optima}"
    if view.blame:
        return f"{title}: no allocation is fair enough to all of the blamed"
    return title if view.blame is None else f"{title}: no, whatever the agents want"
