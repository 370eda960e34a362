"""The plot of time against agents: each hard family beside its model's threshold family."""

from __future__ import annotations

import math
from collections.abc import Iterator

from benchmarks.resistance.records import Cell, measured, median_of

LIMIT = 2.0
#: Under a CPU timer the clock moves in steps of about this many seconds.
_TICK = 0.004
_BESIDE = {
    "house-hard": "max-envy-threshold",
    "network-hard": "lef-threshold",
    "sharing-hard": "sharing-ef-threshold",
    "congestion-hard": "ef-tg-threshold",
}
#: Multiples of 3, which one of the threshold families needs.
_AGENTS = (12, 15, 18, 24, 30, 36, 45, 54, 63, 75, 90, 105, 120, 135, 150)


def curve(family: str, label: str, attack: str) -> Iterator[tuple[int, float]]:
    """Up to the first size whose median reaches the limit."""
    for agents in _AGENTS:
        seconds = median_of(measured(Cell(family, agents, label, attack, LIMIT)))
        assert seconds is not None
        yield agents, seconds
        if seconds == math.inf:
            return


def plot(path: str) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7), layout="constrained")
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    for axes, (family, threshold) in zip(panels.flat, _BESIDE.items(), strict=True):
        for name, points, colour, line in (
            ("yes", curve(family, "yes", "auto"), "#0072b2", "-"),
            ("no", curve(family, "no", "auto"), "#d55e00", "-"),
            ("yes, tabu search on the cover", curve(family, "yes", "cover-tabu"), "#0072b2", ":"),
            (threshold, curve(threshold, "any", "auto"), "#555555", "--"),
        ):
            agents, seconds = zip(*points, strict=True)
            heights = [min(max(s, _TICK), LIMIT) for s in seconds]
            done = [i for i, s in enumerate(seconds) if s < math.inf]
            axes.plot(agents, heights, line, c=colour, marker=".", markevery=done, label=name)
            if seconds[-1] == math.inf:
                axes.plot(agents[-1], LIMIT, "^", c=colour)
        axes.set(title=family, yscale="log", ylim=(_TICK / 20, 2 * LIMIT))
        axes.axhline(LIMIT, c="#bbbbbb", lw=0.8, zorder=0)
        axes.legend(loc="lower right", fontsize="small", frameon=False)
    figure.supxlabel(f"Agents (a triangle marks a median above the limit of {LIMIT:g} s)")
    figure.supylabel("Median CPU seconds of auto, or of tabu search")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hardness"}):
        figure.savefig(path, metadata={"Date": None})
