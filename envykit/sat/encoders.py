"""The encoder for each model."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from envykit.problems import Problem
from envykit.sat.cnf import FALSE
from envykit.sat.congestion import encode_congestion
from envykit.sat.encoding import Encoding
from envykit.sat.house import encode_house
from envykit.sat.network import encode_network
from envykit.sat.placement import encode_placement
from envykit.sat.rules import encode_rules
from envykit.sat.sharing import encode_sharing

#: Raise this whenever a change alters the clauses of any instance, or even their order:
#: a certificate of the current version is rejected unless its formula is reproduced exactly.
VERSION = 2

#: By model, or by model and question. Any other problem is encoded from its rules.
_ENCODERS: dict[str, Callable[[Any, int, bool], Encoding]] = {
    "house": encode_house,
    "network": encode_network,
    "network/location-lef": encode_placement,
    "sharing": encode_sharing,
    "congestion": encode_congestion,
}


def encoding_name(problem: Problem) -> str:
    return f"{problem.model}/{problem.question}"


def encode_within(problem: Problem, cap: int, *, explicit: bool = False) -> Encoding:
    """The solutions that cost at most `cap`; for a yes/no question, pass 0."""
    encoder = _ENCODERS.get(encoding_name(problem)) or _ENCODERS.get(problem.model, encode_rules)
    reachable = max(0, min(cap, problem.highest_cost))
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
