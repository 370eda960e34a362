"""A scene with every position fixed, which matplotlib and TikZ then paint alike."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from envykit.drawing import placing
from envykit.drawing.canvas import CHOSEN, ENVY, INK, PLAIN
from envykit.drawing.lettering import width_of, wrapped
from envykit.drawing.placing import Placed, Rect, Size, centred, hull
from envykit.drawing.routing import Route, Router, between_columns, spot_for
from envykit.drawing.scene import Key, Link, Look, Node, Scene, Stroke
from envykit.errors import InputError

GREY, WHITE = "#7b8794", "#ffffff"
#: Fill, border colour and border width.
LOOKS: dict[Look, tuple[str, str, float]] = {
    "plain": (PLAIN, GREY, 0.5),
    "item": (WHITE, INK, 0.5),
    "chosen": (CHOSEN, INK, 0.8),
    "envious": ("#fde3de", ENVY, 1.0),
    "blamed": ("#ffe2a8", "#a85a00", 1.8),
    "second": ("#fbe7b2", INK, 0.8),
    "third": ("#c8e9c9", INK, 0.8),
    "bare": (WHITE, WHITE, 0),
}
#: Colour and width, in the order of painting.
STROKES: dict[Stroke, tuple[str, float]] = {
    "bundle": ("#b8c0c8", 3.0),
    "faint": (GREY, 0.6),
    "dashed": (GREY, 0.6),
    "bold": (INK, 1.2),
    "envy": (ENVY, 1.0),
}

#: Beyond these a picture is a blot, and takes minutes.
_MOST_NODES, _MOST_LINKS = 250, 2000
_NAME_SIZE, _DETAIL_SIZE, _TITLE_SIZE, LINE_HEIGHT = 9.0, 7.0, 10.0, 1.3
_TEXT_WIDTH, _PADDING, _FRAME_PADDING = 105.0, 4.0, 11.0


class Line(NamedTuple):
    text: str
    size: float
    is_bold: bool = False


class Box(NamedTuple):
    rect: Rect
    lines: tuple[Line, ...]
    look: Look

    def baselines(self) -> Iterable[tuple[Line, float]]:
        y = self.rect.y - sum(line.size for line in self.lines) * LINE_HEIGHT / 2
        for line in self.lines:
            yield line, y + line.size
            y += line.size * LINE_HEIGHT


class Sheet(NamedTuple):
    bounds: Rect
    frames: list[Rect]
    routes: list[tuple[Link, Route]]
    #: The scene's nodes by their keys, and the headings, labels, title and legend.
    boxes: dict[Key, Box]


def lay_out(scene: Scene) -> Sheet:
    for amount, most, noun in (
        (scene.nodes, _MOST_NODES, "boxes"),
        (scene.links, _MOST_LINKS, "lines"),
    ):
        if len(amount) > most:
            raise InputError(
                f"too large to draw whole: {len(amount):,} {noun}, and the limit is {most:,}"
            )
    boxes = {key: _node_box(node) for key, node in scene.nodes.items()}
    for key, heading in scene.groups.items():
        boxes["heading", key] = _text_box(
            heading, Line("", _DETAIL_SIZE + 1, True), 2 * _TEXT_WIDTH
        )
    sizes = {key: box.rect[2:] for key, box in boxes.items()}
    frames = Placed()
    if scene.right:
        placed = placing.in_two_columns(sizes, scene.right, [link[:2] for link in scene.links])
    else:
        placed, frames = _in_groups(scene, sizes)
    boxes = {key: box._replace(rect=placed[key]) for key, box in boxes.items()}
    router, routes = Router(placed, frames), []
    # Envy goes last, so that the structure gets the straight lines.
    for link in sorted(scene.links, key=lambda link: list(STROKES).index(link.stroke)):
        route = (
            between_columns(placed[link.tail], placed[link.head])
            if scene.right
            else router.route(link)
        )
        routes.append((link, route))
        if link.label:
            label = _box([Line(link.label, _DETAIL_SIZE)], "bare", 0.5)
            spot = spot_for(route, *label.rect[2:], [box.rect for box in boxes.values()])
            boxes["label", link] = label._replace(rect=spot)
    reach = (Rect(x, y, 4, 4) for _, route in routes for x, y in route.sampled().tolist())
    body = hull([*(box.rect for box in boxes.values()), *frames.values(), *reach])
    boxes |= _captions(scene, body)
    bounds = hull([body, *(box.rect for box in boxes.values())])
    bounds = bounds._replace(width=bounds.width + 8, height=bounds.height + 8)
    return Sheet(bounds, list(frames.values()), routes, boxes)


def _in_groups(scene: Scene, sizes: Mapping[Key, Size]) -> tuple[Placed, Placed]:
    """Lays out each group by itself, and then the groups and the loose nodes as wholes."""
    home = {key: key if node.group is None else node.group for key, node in scene.nodes.items()}
    pairs = [link[:2] for link in scene.links if link.stroke != "envy"] or scene.envy
    insides: dict[Key, Placed] = {}
    outer = {key: sizes[key] for key, node in scene.nodes.items() if node.group is None}
    for group in scene.groups:
        members = {key: sizes[key] for key in home if home[key] == group}
        inner = [(u, v) for u, v in pairs if u in members and v in members]
        inside = Placed()
        if members:
            is_column = len(members) <= 3 or not inner
            inside = placing.in_grid(members) if is_column else placing.by_links(members, inner)
        body, (width, height) = hull(inside.values()), sizes["heading", group]
        inside["heading", group] = Rect(body.x, body.edges()[1] - height / 2 - 8, width, height)
        whole = hull(inside.values())
        insides[group] = inside
        outer[group] = (whole.width + 2 * _FRAME_PADDING, whole.height + 2 * _FRAME_PADDING)
    between = [(home.get(u, u), home.get(v, v)) for u, v in pairs]
    spots = placing.in_rows(outer) if scene.keeps_order else placing.by_links(outer, between)
    placed = {key: spot for key, spot in spots.items() if key not in insides}
    for group, inside in insides.items():
        placed |= centred(inside, *spots[group].centre)
    return placed, {group: spots[group] for group in insides}


def _captions(scene: Scene, body: Rect) -> dict[Key, Box]:
    room, (_, top, _, bottom) = max(body.width, 260), body.edges()
    title = _text_box(scene.title, Line("", _TITLE_SIZE, True), room)
    legend = _text_box("\n".join(scene.legend), Line("", _DETAIL_SIZE), room)
    return {
        ("caption", name): box._replace(
            rect=box.rect.moved(body.x, y + side * (box.rect.height / 2 + 8))
        )
        for name, box, y, side in (("title", title, top, -1), ("legend", legend, bottom, 1))
        if box.lines
    }


def _node_box(node: Node) -> Box:
    lines = [
        Line(text, _NAME_SIZE, bool(any(node.details)))
        for text in wrapped(node.name, _TEXT_WIDTH / _NAME_SIZE)
    ]
    for detail in node.details:
        lines += [Line(text, _DETAIL_SIZE) for text in wrapped(detail, _TEXT_WIDTH / _DETAIL_SIZE)]
    return _box(lines, node.look, _PADDING)


def _text_box(text: str, style: Line, room: float) -> Box:
    lines = (line for part in text.splitlines() for line in wrapped(part, room / style.size))
    return _box([style._replace(text=line) for line in lines], "bare", 0)


def _box(lines: list[Line], look: Look, padding: float) -> Box:
    widths = (width_of(text) * size * (1.12 if is_bold else 1) for text, size, is_bold in lines)
    height = sum(line.size for line in lines) * LINE_HEIGHT + 2 * padding
    width = max(widths, default=0) + 2 * padding
    return Box(Rect(0, 0, max(width, 5 * padding), height), tuple(lines), look)
