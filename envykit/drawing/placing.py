"""Positions for rectangles, such that none overlap. Units are points; y grows downwards."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, combinations
from math import ceil, cos, pi, sin, sqrt
from typing import NamedTuple

import networkx
import numpy
from numpy.typing import NDArray

from envykit.drawing.scene import Key

Point = tuple[float, float]
Size = tuple[float, float]
Pair = tuple[Key, Key]
Floats = NDArray[numpy.float64]

#: Between any two rectangles: wide enough for lines to pass. Linked ones get more, for arrows.
GAP, _LINKED_GAP = 20.0, 38.0
_PAGE_WIDTH = 520.0
_COLUMN_GAP = 70.0
_MOST_PUSHES, _MOST_COLUMNS = 300, 8


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def centre(self) -> Point:
        return self.x, self.y

    def edges(self, margin: float = 0) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        across, down = self.width / 2 + margin, self.height / 2 + margin
        return self.x - across, self.y - down, self.x + across, self.y + down

    def moved(self, dx: float, dy: float) -> Rect:
        return self._replace(x=self.x + dx, y=self.y + dy)


Placed = dict[Key, Rect]


def hull(rects: Iterable[Rect]) -> Rect:
    lefts, tops, rights, bottoms = zip(*([r.edges() for r in rects] or [(0, 0, 0, 0)]), strict=True)
    left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms)
    return Rect((left + right) / 2, (top + bottom) / 2, right - left, bottom - top)


def centred(placed: Placed, x: float, y: float) -> Placed:
    whole = hull(placed.values())
    return {key: rect.moved(x - whole.x, y - whole.y) for key, rect in placed.items()}


def in_rows(sizes: Mapping[Key, Size], gap: float = _LINKED_GAP, snakes: bool = False) -> Placed:
    """Left to right, as wide as a page or a square. A snake's every other row runs backwards."""
    area = sum((w + gap) * (h + gap) for w, h in sizes.values())
    room, placed = max(_PAGE_WIDTH, 1.2 * sqrt(area)), Placed()
    rows: list[list[Key]] = [[]]
    for key, (width, _) in sizes.items():
        if rows[-1] and sum(sizes[other][0] + gap for other in rows[-1]) + width > room:
            rows.append([])
        rows[-1].append(key)
    top = x = 0.0
    for number, row in enumerate(rows):
        direction = -1 if snakes and number % 2 else 1
        x, height = x if snakes else 0, max((sizes[key][1] for key in row), default=0)
        for key in row:
            placed[key] = Rect(x + direction * sizes[key][0] / 2, top + height / 2, *sizes[key])
            x += direction * (sizes[key][0] + gap)
        x, top = x - direction * gap, top + height + gap
    return placed


def in_grid(sizes: Mapping[Key, Size]) -> Placed:
    """One column, or several if that would be very tall."""
    width, height = (max(size[axis] for size in sizes.values()) + GAP for axis in (0, 1))
    rows = ceil(len(sizes) / ceil(len(sizes) / max(6, sqrt(len(sizes) * width / height))))
    return {
        key: Rect(width * (i // rows), height * (i % rows), *size)
        for i, (key, size) in enumerate(sizes.items())
    }


def in_two_columns(
    sizes: Mapping[Key, Size], right: Sequence[Key], pairs: Sequence[Pair]
) -> Placed:
    """Each on the right stands level with its partners on the left, as far as there is room."""
    left, placed, y = [key for key in sizes if key not in right], Placed(), 0.0
    width, other_width = (max((sizes[k][0] for k in side), default=0) for side in (left, right))
    partners = {key: [u for u, v in pairs if v == key and u in left] for key in right}
    for key in left:
        # One with several partners of her own needs the height of them all.
        own = sum(sizes[v][1] + GAP / 2 for v in right if partners[v] == [key])
        height = max(sizes[key][1] + GAP / 2, own)
        placed[key], y = Rect(0, y + height / 2, width, sizes[key][1]), y + height
    levels = {k: sum(placed[u].y for u in row) / len(row) for k, row in partners.items() if row}
    is_matched = all(len(row) <= 1 for row in partners.values())
    step = max(y / len(right), max(sizes[key][1] for key in right) + GAP / 2)
    bottom = min(0, (y - step * len(right)) / 2) if not is_matched else 0
    x = (width + other_width) / 2 + max(_COLUMN_GAP, 0 if is_matched else y / 5)
    for key in sorted(right, key=lambda key: levels.get(key, float("inf"))):
        height = sizes[key][1] + GAP / 2 if is_matched else step
        alike = sum(partners[other] == partners[key] for other in right)
        top = max(bottom, levels.get(key, 0) - alike * height / 2) if is_matched else bottom
        placed[key], bottom = Rect(x, top + height / 2, other_width, sizes[key][1]), top + height
    return placed


def by_links(sizes: Mapping[Key, Size], pairs: Iterable[Pair]) -> Placed:
    """Each connected piece in the shape that suits it, and the pieces in rows."""
    keys = list(sizes)
    number = {key: i for i, key in enumerate(keys)}
    graph = networkx.empty_graph(len(keys))
    graph.add_edges_from((number[u], number[v]) for u, v in pairs if u != v)
    pieces = []
    for members in sorted(map(sorted, networkx.connected_components(graph)), key=len, reverse=True):
        piece = _connected(graph.subgraph(members), {i: sizes[keys[i]] for i in members})
        pieces.append({keys[i]: piece[i] for i in members})
    spots = in_rows({i: hull(piece.values())[2:] for i, piece in enumerate(pieces)})
    return {
        k: r for i, piece in enumerate(pieces) for k, r in centred(piece, *spots[i].centre).items()
    }


def _connected(graph: networkx.Graph, sizes: Mapping[int, Size]) -> Placed:
    start = min(sizes, key=graph.degree)
    order, most = list(networkx.dfs_preorder_nodes(graph, start)), max(d for _, d in graph.degree)
    is_path = most <= 2 and graph.number_of_edges() < len(order)
    are_columns = len(order) <= _MOST_COLUMNS and all(
        2 * w < h for w, h in sorted(sizes.values(), key=lambda s: -s[1])[:2]
    )
    if are_columns and not is_path:  # one above another, they would hide each other's members
        starts = accumulate((sizes[i][0] + _COLUMN_GAP for i in order), initial=0.0)
        return {
            i: Rect(x + sizes[i][0] / 2, 0, *sizes[i]) for i, x in zip(order, starts, strict=False)
        }
    if is_path:
        return in_rows({i: sizes[i] for i in order}, snakes=True)
    turns = {i: 2 * pi * (place + 0.5) / len(order) for place, i in enumerate(order)}
    circle = {i: (-sin(turn), -cos(turn)) for i, turn in turns.items()}
    if most <= 2 or (networkx.density(graph) > 0.6 and len(order) > 4):
        return _spread(circle, sizes)
    points = numpy.array([*networkx.kamada_kawai_layout(graph, pos=circle).values()])
    points -= points.mean(axis=0)
    points = points @ numpy.linalg.svd(points, full_matrices=False)[2].T  # its long axis across
    cells = numpy.array([sizes[i] for i in graph]) + _LINKED_GAP
    position = dict(zip(graph, points, strict=True))
    usual = numpy.median([numpy.linalg.norm(position[u] - position[v]) for u, v in graph.edges])
    points = _pushed_apart(points / usual * cells.mean(axis=0) * 1.2, cells)
    return _spread(dict(zip(graph, map(tuple, points.tolist()), strict=True)), sizes, 1)


def _pushed_apart(points: Floats, cells: Floats) -> Floats:
    """Springs leave some nodes close together, and mere scaling would make the picture huge."""
    needed = (cells[:, None] + cells[None, :]) / 2
    order = numpy.sign(numpy.subtract.outer(range(len(points)), range(len(points))))[:, :, None]
    for _ in range(_MOST_PUSHES):
        apart = points[:, None] - points[None, :]
        overlap = (needed - abs(apart)) * abs(order)
        is_clash = (overlap > 0).all(axis=2, keepdims=True)
        if not is_clash.any():
            break
        share = overlap / needed
        is_shorter_way = share == share.min(axis=2, keepdims=True)
        direction = numpy.where(apart == 0, order, numpy.sign(apart))
        points = points + (is_clash * is_shorter_way * direction * (overlap / 3 + 0.5)).sum(axis=1)
    return points


def _spread(
    points: Mapping[int, Point], sizes: Mapping[int, Size], flatness: float | None = None
) -> Placed:
    """The same shape, just large enough; by default as flat as the rectangles are."""
    widths, heights = (sum(size[axis] + _LINKED_GAP for size in sizes.values()) for axis in (0, 1))
    flatness, scale = flatness or heights / widths, 0.0
    for i, j in combinations(points, 2):
        (x, y), (u, v), (w, h), (other_w, other_h) = points[i], points[j], sizes[i], sizes[j]
        across = ((w + other_w) / 2 + _LINKED_GAP) / (abs(x - u) + 1e-9)
        down = ((h + other_h) / 2 + _LINKED_GAP) / (abs(y - v) * flatness + 1e-9)
        scale = max(scale, min(across, down))
    return {i: Rect(x * scale, y * scale * flatness, *sizes[i]) for i, (x, y) in points.items()}
