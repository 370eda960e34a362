"""The general method: a CP-SAT model for every question."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from envykit.integer import congestion, ranked, rules, sharing
from envykit.integer.driver import run
from envykit.integer.program import Builder
from envykit.problems import Problem
from envykit.problems.methods import Finding

_BUILDERS: dict[str, Builder[Any]] = {
    "house": ranked.house,
    "network": ranked.network,
    "sharing": sharing.sharing,
    "congestion": congestion.congestion,
}


def search(problem: Problem) -> Iterator[Finding]:
    """Better and better solutions and bounds for a problem whose question is set."""
    return run(_BUILDERS.get(problem.model, rules.by_rules), problem)
