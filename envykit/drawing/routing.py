"""Ways for lines that cross no box: straight if possible, then curved, then around corners."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from heapq import heappop, heappush
from math import dist
from typing import NamedTuple

import numpy

from envykit.drawing.placing import Floats, Point, Rect
from envykit.drawing.scene import Key, Link

_CLEARANCE = 2.5
#: How far a curve's middle is pulled aside, in points. Tried in this order, on either side.
_BULGES = (14, 26, 40, 58, 80, 110)
#: Detours keep these distances in turn, so that two of them seldom coincide.
_MARGINS = (4.0, 6.5, 9.0)
#: Above 1, the search for a detour settles for a slightly longer one, and ends much sooner.
_HASTE = 1.4
_SAMPLES = numpy.linspace(0, 1, 25)[:, None]


class Route(NamedTuple):
    #: A polyline's corners, or the four points of a cubic Bézier curve.
    points: tuple[Point, ...]
    is_curve: bool = False

    def sampled(self) -> Floats:
        points, t = numpy.array(self.points, dtype=float), _SAMPLES
        if not self.is_curve:
            return points
        weights = ((1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3)
        return numpy.asarray(numpy.hstack(weights) @ points)

    def at(self, share: float) -> Point:
        """The point that far along it."""
        points = self.sampled()
        lengths = numpy.append(0, numpy.linalg.norm(numpy.diff(points, axis=0), axis=1).cumsum())
        x, y = (float(numpy.interp(share * lengths[-1], lengths, axis)) for axis in points.T)
        return x, y


def between_columns(tail: Rect, head: Rect) -> Route:
    """Across the gap between two columns; or within the left one, an arc on its outside."""
    if tail.x != head.x:
        return Route(((tail.edges()[2], tail.y), (head.edges()[0], head.y)))
    x, side = tail.edges()[0], 1 if head.y > tail.y else -1
    # An arrow leaves below the middle and arrives above it, so opposite ones stay apart.
    start, end = tail.y + tail.height / 5, head.y - head.height / 5
    reach = x - 14 - 3 * abs(end - start) ** 0.6 - 3 * side
    return Route(((x, start), (reach, start), (reach, end), (x, end)), True)


class Router:
    def __init__(self, boxes: Mapping[Key, Rect], frames: Mapping[Key, Rect]) -> None:
        self._rects, self._keys = {**boxes, **frames}, list(boxes)
        self._edges = numpy.array([box.edges(_CLEARANCE) for box in boxes.values()]).reshape(-1, 4)
        self._inner = numpy.array([box.edges(-0.5) for box in boxes.values()]).reshape(-1, 4)
        self._taken: set[tuple[Key, Key, int]] = set()
        self._detours = 0

    def route(self, link: Link) -> Route:
        tail, head = self._rects[link.tail], self._rects[link.head]
        is_end = numpy.array([key in link[:2] for key in self._keys], dtype=bool).reshape(-1, 1)
        obstacles = numpy.where(is_end, self._inner, self._edges)
        for bulge in (0, *(side * size for size in _BULGES for side in (1, -1))):
            if (link.tail, link.head, bulge) not in self._taken:
                route = _bent(tail, head, bulge)
                points = route.sampled()
                if not any(crossings(points[:-1], points[1:], obstacles)):
                    self._taken |= {(link.tail, link.head, bulge), (link.head, link.tail, -bulge)}
                    return route
        self._detours += 1
        margin = _MARGINS[self._detours % len(_MARGINS)]
        return self._detour(tail, head, obstacles, margin)

    def _detour(self, tail: Rect, head: Rect, obstacles: Floats, margin: float) -> Route:
        """A short way from corner to corner, by A*. Boxes stand apart, so there is one."""
        boxes = (self._rects[key].edges(margin) for key in self._keys)
        corners = [(x, y) for a, b, c, d in boxes for x in (a, c) for y in (b, d)]
        corners = [p for p in corners if not _holds(tail, p) and not _holds(head, p)]
        ends = numpy.array(corners).reshape(-1, 2)
        queue: list[tuple[float, float, tuple[Point, ...]]] = []
        starts = [_border(tail, corner) for corner in corners]
        is_hidden = crossings(numpy.array(starts).reshape(-1, 2), ends, obstacles)
        for start, end, hidden in zip(starts, corners, is_hidden, strict=True):
            if not hidden:
                heappush(
                    queue,
                    (
                        dist(start, end) + _HASTE * dist(end, head.centre),
                        dist(start, end),
                        (start, end),
                    ),
                )
        settled: set[Point] = set()
        while queue:
            _, length, path = heappop(queue)
            if (here := path[-1]) in settled:
                continue
            settled.add(here)
            targets = numpy.vstack([ends, last := _border(head, here)])
            *is_blocked, is_far = crossings(numpy.array([here]), targets, obstacles)
            if not is_far:
                return Route((*path, last))
            for corner, blocked in zip(corners, is_blocked, strict=True):
                if not blocked and corner not in settled:
                    further = length + dist(here, corner)
                    heappush(
                        queue,
                        (further + _HASTE * dist(corner, head.centre), further, (*path, corner)),
                    )
        return _bent(tail, head, 0)


def crossings(starts: Floats, ends: Floats, rects: Floats) -> list[bool]:
    """Per segment, whether it enters one of the rectangles (left, top, right, bottom)."""
    enters, leaves = numpy.zeros((len(ends), len(rects))), numpy.ones((len(ends), len(rects)))
    for axis in (0, 1):
        start, step = starts[:, axis, None], (ends - starts)[:, axis, None] + 1e-12
        near, far = (rects[:, axis] - start) / step, (rects[:, axis + 2] - start) / step
        enters = numpy.maximum(enters, numpy.minimum(near, far))
        leaves = numpy.minimum(leaves, numpy.maximum(near, far))
    return [bool(x) for x in numpy.ravel((enters < leaves).any(axis=1))]


def spot_for(route: Route, width: float, height: float, taken: Sequence[Rect]) -> Rect:
    """Where along a route its label covers the least."""

    def spots() -> Iterator[Rect]:
        for share in (0.5, 0.38, 0.62, 0.27, 0.73, 0.18, 0.82):
            yield Rect(*route.at(share), width, height)

    def covers(spot: Rect, other: Rect) -> bool:
        is_level = abs(spot.y - other.y) < (height + other.height) / 2
        return is_level and abs(spot.x - other.x) < (width + other.width) / 2

    return min(spots(), key=lambda spot: sum(covers(spot, other) for other in taken))


def _bent(tail: Rect, head: Rect, bulge: float) -> Route:
    start, end = _border(tail, head.centre), _border(head, tail.centre)
    if not bulge:
        return Route((start, end))
    (x, y), (u, v), length = start, end, dist(start, end) or 1
    pull = ((x + u) / 2 + bulge * (v - y) / length, (y + v) / 2 - bulge * (u - x) / length)
    start, end = _border(tail, pull), _border(head, pull)
    one, other = (((p[0] + 2 * pull[0]) / 3, (p[1] + 2 * pull[1]) / 3) for p in (start, end))
    return Route((start, one, other, end), True)


def _border(rect: Rect, towards: Point) -> Point:
    dx, dy = towards[0] - rect.x, towards[1] - rect.y
    reach = max(2 * abs(dx) / rect.width, 2 * abs(dy) / rect.height) or 1
    return rect.x + dx / reach, rect.y + dy / reach


def _holds(rect: Rect, point: Point) -> bool:
    left, top, right, bottom = rect.edges()
    return left <= point[0] <= right and top <= point[1] <= bottom
