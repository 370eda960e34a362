"""Making and saving matplotlib figures, without pyplot's global state."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from envykit.errors import InputError
from envykit.formats.output import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, FAINT, ENVY, CHOSEN, PLAIN = "#1f2933", "#b8c0c8", "#c8321e", "#bcdcf5", "#f1f3f5"

_DOTS_AN_INCH, _MOST_DOTS = 150, 6000

#: Leaving the date out makes a picture depend on its content alone.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "png": {},
    "pdf": {"CreationDate": None},
}


def new_figure(width: float, height: float) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("pictures need matplotlib: pip install matplotlib") from None
    return Figure(figsize=(width, height), layout="constrained")


def rendered(figure: Figure, kind: str) -> bytes:
    import matplotlib

    buffer, dpi = io.BytesIO(), min(_DOTS_AN_INCH, _MOST_DOTS / max(figure.get_size_inches()))
    with matplotlib.rc_context({"svg.hashsalt": "envykit"}):
        figure.savefig(buffer, format=kind, dpi=dpi, bbox_inches="tight", metadata=_METADATA[kind])
    return buffer.getvalue()


def save_figure(figure: Figure, path: str | os.PathLike[str]) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in _METADATA:
        raise InputError("a picture's name must end in .svg, .png or .pdf", file=str(path))
    write_whole(path, rendered(figure, kind))
