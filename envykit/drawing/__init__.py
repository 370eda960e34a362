"""Pictures and LaTeX tables of instances, allocations, explanations and counterexamples.

A `View` is a problem with what is known of it. It becomes a `Scene` of nodes and links, then a
`Sheet` with positions, which matplotlib (the `plot` extra) or TikZ paints.
"""

from envykit.drawing.saving import draw, draw_reduction

__all__ = ["draw", "draw_reduction"]
