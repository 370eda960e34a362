"""The encoder for each model."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from envykit.problems import Problem
from envykit.problems.questions import questions_of
from envykit.sat.cnf import FALSE
from envykit.sat.congestion import encode_congestion
from envykit.sat.encoding import Encoding, Purpose
from envykit.sat.house import encode_house
from envykit.sat.network import encode_network
from envykit.sat.placement import encode_placement
from envykit.sat.rules import encode_rules
from envykit.sat.sharing import encode_sharing

#: Raise this whenever a change alters the clauses of any instance, or even their order:
#: a certificate of the current version is rejected unless its formula is reproduced exactly.
VERSION = 2

#: By model, or by model and question. Any other problem is encoded from its rules.
_ENCODERS: dict[str, Callable[[Any, int, Purpose], Encoding]] = {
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
    return encode_for(Purpose.LIST if explicit else Purpose.DECIDE, problem, cap)


def encode_for(purpose: Purpose, problem: Problem, cap: int) -> Encoding:
    """The same for any purpose. Only the four models can be surveyed or blamed."""
    # The clauses that decide an instance without constraints must stay as they are.
    if cap > problem.highest_cost and (problem.is_constrained or purpose is Purpose.SURVEY):
        problem = _with_smallest_counters(problem)
    encoder = _ENCODERS.get(encoding_name(problem)) or _ENCODERS.get(problem.model, _by_rules)
    reachable = max(0, min(cap, problem.highest_cost))
    with _collector_paused():
        encoding = encoder(problem, reachable, purpose)
    for cost in encoding.costs:
        encoding.cnf.add(cost.at_most(reachable))
    if cap < 0:
        encoding.cnf.add(FALSE)
    return encoding


def _by_rules(problem: Problem, cap: int, purpose: Purpose) -> Encoding:
    return encode_rules(problem, cap, purpose is Purpose.LIST)


def _with_smallest_counters(problem: Problem) -> Problem:
    """Where the cap rules nothing out, counting the envious will do for any measure of envy."""
    has_choice = problem.is_cost and "envious" in questions_of(problem.model)
    return problem.asking("envious") if has_choice else problem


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
