"""Fonts for names in any script."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

_FIRST_CHOICE = "DejaVu Sans"  # comes with matplotlib
_REGULAR, _BOLD = 400, 700


class Fonts(NamedTuple):
    #: Matplotlib takes each letter from the first of these that has it.
    families: list[str]
    #: Whether the letters can also be had in bold.
    has_bold: bool
    missing: set[str]


def fonts_for(letters: Iterable[str]) -> Fonts:
    from matplotlib.font_manager import fontManager

    upright = (f for f in fontManager.ttflist if f.style == "normal")
    faces = {(font.name, font.weight) for font in upright}
    # "Last Resort" has a placeholder for everything, the same one for a whole script.
    installed = [name for name, weight in faces if weight == _REGULAR and "Last Resort" not in name]
    families, has_bold, missing = [_FIRST_CHOICE], True, set(filter(str.isprintable, letters))
    for name in sorted(
        installed, key=lambda x: (x != _FIRST_CHOICE, "Sans" not in x, "Mono" in x, x)
    ):
        if covered := {x for x in missing if ord(x) in _code_points(name, _REGULAR)}:
            in_bold = _code_points(name, _BOLD) if (name, _BOLD) in faces else frozenset()
            has_bold &= in_bold.issuperset(map(ord, covered))
            families += [name] * (name not in families)
            missing -= covered
    return Fonts(families, has_bold, missing)


@cache
def _code_points(family: str, weight: int) -> frozenset[int]:
    from matplotlib.font_manager import FontProperties, findfont, get_font

    try:
        path = findfont(FontProperties(family=[family], weight=weight), fallback_to_default=False)
        return frozenset(get_font(path).get_charmap())
    except (OSError, RuntimeError, ValueError):  # a font that was removed, or has only bitmaps
        return frozenset()
