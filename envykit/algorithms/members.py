"""What the portfolio's open-ended searches share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from envykit.definitions.checking import cost
from envykit.problems import Instance
from envykit.problems.methods import Finding, Known

Model = TypeVar("Model", bound=Instance)

_PATIENCE_PER_AGENT = 0.001


def turn_length(instance: Instance) -> float:
    """The work after which a search yields."""
    return min(0.05, _PATIENCE_PER_AGENT * len(instance.agents))


def until_stalled(
    search: Callable[[Model, Known], Iterator[Finding]], instance: Model
) -> Iterator[Finding]:
    """Runs a search on its own, until it has gone longer without progress than with."""
    known, work = Known(), 0.0
    limit = patience = _PATIENCE_PER_AGENT * len(instance.agents)
    for finding in search(instance, known):
        yield finding
        work += finding.work
        if finding.choice is not None:
            known.best, known.value = finding.choice, cost(instance, finding.choice)
            limit = 2 * work + patience
        if work >= limit:
            return
