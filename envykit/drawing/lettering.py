"""Text in a picture: how wide it is, where it breaks, and what stands for a missing letter."""

from __future__ import annotations

import logging
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from envykit.drawing.scene import Scene

NO_BREAK = "\N{NO-BREAK SPACE}"
#: Stands for a character that cannot be shown, by its code point.
CODE_POINT = re.compile("‹([0-9A-F]+)›")

_NARROW, _WIDE = set(f"fijlrtI.,:;!|'()[]/- {NO_BREAK}"), set("mwMW@%&#<>=+~^…≻∼∨¬")


def width_of(text: str) -> float:
    """In units of the font's size. Errs on the wide side, since the font is not known here."""

    def width(letter: str) -> float:
        if letter in _NARROW:
            return 0.42
        if letter in _WIDE or unicodedata.east_asian_width(letter) == "W":
            return 1.02
        return 0.78 if letter.isupper() or not letter.isascii() else 0.64

    return sum(map(width, text))


def wrapped(text: str, room: float) -> list[str]:
    """Lines about `room` wide. Nothing is cut off, so different names stay different."""
    lines: list[str] = []
    for word in (piece for part in text.split(" ") for piece in _pieces(part, 1.5 * room)):
        if lines and width_of(f"{lines[-1]} {word}") <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [line for line in lines if line]


def _pieces(word: str, room: float) -> Iterator[str]:
    piece = ""
    for letter in re.findall("‹[0-9A-F]+›|.", word):
        if width_of(piece + letter) > room:
            yield piece
            piece = ""
        piece += letter
    yield piece


def texts_of(scene: Scene) -> list[str]:
    nodes = (text for node in scene.nodes.values() for text in (node.name, *node.details))
    return [*scene.title.splitlines(), *scene.legend, *scene.groups.values(), *nodes]


def spelled(text: str, can_show: Callable[[str], bool]) -> str:
    def is_shown(x: str) -> bool:
        return x == NO_BREAK or (x.isprintable() and x not in "‹›" and can_show(x))

    return "".join(x if is_shown(x) else f"‹{ord(x):04X}›" for x in text)


def respelled(scene: Scene, can_show: Callable[[str], bool]) -> Scene:
    def spell(text: str) -> str:
        return spelled(text, can_show)

    return replace(
        scene,
        title="\n".join(map(spell, scene.title.splitlines())),
        legend=list(map(spell, scene.legend)),
        groups={key: spell(heading) for key, heading in scene.groups.items()},
        nodes={
            key: node._replace(name=spell(node.name), details=tuple(map(spell, node.details)))
            for key, node in scene.nodes.items()
        },
    )


def warn_of_code_points(texts: Iterable[str], remedy: str) -> None:
    codes = sorted({code for text in texts for code in CODE_POINT.findall(text)})
    if codes:
        logging.getLogger("envykit").warning(
            "envykit: characters such as U+%s (%d in all) appear as their code points, as in "
            "‹%s›; %s",
            codes[0],
            len(codes),
            codes[0],
            remedy,
        )
