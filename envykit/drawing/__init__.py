"""Pictures of instances, allocations and counterexamples. Needs the `plot` extra."""

from envykit.drawing.figures import draw
from envykit.drawing.side_by_side import draw_reduction

__all__ = ["draw", "draw_reduction"]
