"""Random sources that meet a promise: half yes, half no, and half of each near misses."""

from __future__ import annotations

from random import Random

from envykit.problems import Problem
from envykit.reductions.base import Reduction
from envykit.solving.answering import solve

_ATTEMPTS = 300
_NEIGHBOURS_TRIED = 8


def is_admitted(reduction: Reduction, source: Problem) -> bool:
    try:
        return reduction.unmet_promise(source) is None
    except Exception:
        return True  # the trial meets the same crash, and reports it with this source


def balanced_source(reduction: Reduction, number: int) -> Problem | None:
    """Depends on the seed and `number` alone, so any number of processes draw the same."""
    rng = Random(f"{reduction.seed}/{number}")
    wanted, is_near_miss = ("yes", "no")[number % 2], number % 4 >= 2
    fallback = None
    for attempt in range(_ATTEMPTS):
        source: Problem = reduction.sample(rng, reduction.sample_size).asking(reduction.source)
        if not is_admitted(reduction, source):
            continue
        if solve(source, method="sat").answer == wanted:
            if not is_near_miss or attempt > _ATTEMPTS // 10:
                return source
            fallback = source
        elif is_near_miss:
            nearby: list[Problem] = [
                other.asking(reduction.source) for other in reduction.neighbours(source)
            ]
            for other in rng.sample(nearby, min(len(nearby), _NEIGHBOURS_TRIED)):
                if is_admitted(reduction, other) and solve(other, method="sat").answer == wanted:
                    return other
        fallback = fallback or source
    return fallback
