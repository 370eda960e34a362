"""Scenes as TikZ pictures. They need no TikZ library, and take the document's own font."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from envykit.drawing.canvas import FAINT, INK
from envykit.drawing.latex import REMEDY, escaped, has_command
from envykit.drawing.lettering import respelled, texts_of, warn_of_code_points
from envykit.drawing.placing import Point, Rect
from envykit.drawing.scene import Scene
from envykit.drawing.sheet import LINE_HEIGHT, LOOKS, STROKES, Line, Sheet, lay_out


def tikz_of(scenes: Sequence[Scene]) -> str:
    scenes = [respelled(scene, has_command) for scene in scenes]
    warn_of_code_points((text for scene in scenes for text in texts_of(scene)), REMEDY)
    return "\\qquad\n".join("\n".join(_picture(lay_out(scene))) for scene in scenes)


def _picture(sheet: Sheet) -> Iterator[str]:
    yield r"\begin{tikzpicture}[x=1pt, y=-1pt, >=latex, baseline=(current bounding box.north),"
    yield f"  box/.style={{align=center, inner sep=0pt, rounded corners=3pt, text={_colour(INK)}}},"
    yield r"  font=\fontsize{7}{9}\selectfont,"
    for look in dict.fromkeys(box.look for box in sheet.boxes.values()):
        fill, border, width = LOOKS[look]
        outline = f", draw={_colour(border)}, line width={width}pt" if width else ""
        yield f"  {look} box/.style={{box, fill={_colour(fill)}{outline}}},"
    for stroke in dict.fromkeys(link.stroke for link, _ in sheet.routes):
        colour, width = STROKES[stroke]
        dashes = ", dashed" if stroke == "dashed" else ""
        yield f"  {stroke} line/.style={{color={_colour(colour)}, line width={width}pt{dashes}}},"
    yield f"  frame/.style={{draw={_colour(FAINT)}, rounded corners=3pt}}]"
    for frame in sheet.frames:
        left, top, right, bottom = frame.edges()
        yield rf"\draw[frame] {_at((left, top))} rectangle {_at((right, bottom))};"
    for link, route in sheet.routes:
        points = list(map(_at, route.points))
        way = (
            "{} .. controls {} and {} .. {}".format(*points)
            if route.is_curve
            else " -- ".join(points)
        )
        yield rf"\draw[{link.stroke} line{', ->' * link.is_arrow}] {way};"
    for box in sheet.boxes.values():
        text = r"\\".join(map(_line, box.lines))
        yield rf"\node[{box.look} box, {_size(box.rect)}] at {_at(box.rect.centre)} {{{text}}};"
    yield r"\end{tikzpicture}"


def _line(line: Line) -> str:
    weight = r"\bfseries" if line.is_bold else ""
    size = rf"\fontsize{{{line.size:g}}}{{{LINE_HEIGHT * line.size:g}}}\selectfont"
    return rf"{{{size}{weight}\strut {escaped(line.text)}}}"


def _size(rect: Rect) -> str:
    return f"minimum width={rect.width:.1f}pt, minimum height={rect.height:.1f}pt"


def _at(point: Point) -> str:
    return f"({point[0]:.1f},{point[1]:.1f})"


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code.lstrip("#"))
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"
