"""The encoder for each model."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from envykit.problems import Instance, Problem
from envykit.sat.cnf import FALSE
from envykit.sat.congestion import encode_congestion
from envykit.sat.encoding import Encoding
from envykit.sat.house import encode_house
from envykit.sat.network import encode_network
from envykit.sat.placement import encode_placement
from envykit.sat.sharing import encode_sharing
from envykit.sat.sources import encode_formula, encode_graph, encode_x3c

#: Raise this whenever a change alters the clauses of any instance, or even their order:
#: a certificate of the current version is rejected unless its formula is reproduced exactly.
VERSION = 2

_ENCODERS: dict[str, Callable[[Any, int, bool], Encoding]] = {
    "house": encode_house,
    "network": encode_network,
    "placement": encode_placement,
    "sharing": encode_sharing,
    "congestion": encode_congestion,
    "graph": encode_graph,
    "formula": encode_formula,
    "x3c": encode_x3c,
}


def encoding_name(problem: Problem) -> str:
    return f"{problem.model}/{problem.question}"


def highest_cost(problem: Problem) -> int:
    """No allocation costs more."""
    if not isinstance(problem, Instance) or not problem.is_cost:
        return 0
    n = len(problem.agents)
    return {"total-envy": n * n, "envy-degree": n**3}.get(problem.question or "", n)


def encode_within(problem: Problem, cap: int, *, explicit: bool = False) -> Encoding:
    """The solutions that cost at most `cap`; for a yes/no question, pass 0."""
    encoder = _ENCODERS["placement" if problem.question == "location-lef" else problem.model]
    reachable = max(0, min(cap, highest_cost(problem)))
    with _collector_paused():
        encoding = encoder(problem, reachable, explicit)
    for cost in encoding.costs:
        encoding.cnf.add(cost.at_most(reachable))
    if cap < 0:
        encoding.cnf.add(FALSE)
    return encoding


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Clauses form no cycles, and the garbage collector would keep scanning them for some."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
