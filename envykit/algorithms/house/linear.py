"""The method `linear`: the three costs by linear programming and branching."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.algorithms.house.branching import Tree
from envykit.algorithms.house.standing import Standing
from envykit.problems import HouseInstance
from envykit.problems.methods import Finding, Known


def by_linear_programs(instance: HouseInstance, known: Known | None = None) -> Iterator[Finding]:
    standing = Standing(instance, known)
    if instance.question == "max-envy":
        yield from _least_tolerance(standing)
    else:
        yield from _least_sum(standing)
    yield from standing.report()


def _least_sum(standing: Standing) -> Iterator[Finding]:
    tree = Tree(standing.wishes, standing.tolerance, standing.cutoff)
    for steps in (tree.solve_root(), tree.branch()):
        for _ in steps:
            _share(tree, standing)
            standing.prove(tree.lower_bound)
            if not standing.is_open:
                return
            yield from standing.pause()
            if standing.value < tree.cutoff:
                tree.offer(standing.empty)
    _share(tree, standing)
    standing.prove(tree.lower_bound)


def _least_tolerance(standing: Standing) -> Iterator[Finding]:
    """Asks whether nobody need exceed a tolerance: of the roots from below, then from above."""
    wishes, is_rising = standing.wishes, standing.wishes.instance.bound is None
    while standing.is_open:
        tolerance = standing.lower_bound if is_rising else standing.cutoff - 1
        tree = Tree(wishes, tolerance, 1)
        yield from _decide(tree, tree.solve_root(), standing)
        if is_rising and not tree.lower_bound and tolerance < standing.cutoff - 1:
            # The best houses for this tolerance are often good enough for a slightly higher one.
            is_rising, higher = False, standing.cutoff - 1
            assert tree.best is not None
            standing.offer(wishes.best(tree.best.empty, higher), higher)
            if tolerance < standing.cutoff - 1:
                continue
        yield from _decide(tree, tree.branch(), standing)


def _decide(tree: Tree, steps: Iterator[None], standing: Standing) -> Iterator[Finding]:
    """Takes the steps while it is unknown whether the tree's tolerance is enough."""
    assert tree.tolerance is not None
    while standing.is_open and standing.lower_bound <= tree.tolerance < standing.value:
        is_done = next(steps, True)
        _share(tree, standing)
        if tree.lower_bound > 0:
            standing.prove(tree.tolerance + 1)
        if is_done:
            return
        yield from standing.pause()


def _share(tree: Tree, standing: Standing) -> None:
    if tree.best is not None:
        standing.offer(tree.best, tree.tolerance)
