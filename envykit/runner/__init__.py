"""Many independent tasks: here, in local processes or on a Dask cluster, with results in order."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from envykit.errors import InputError
from envykit.runner.children import blocks_other_threads
from envykit.runner.cluster import on_cluster
from envykit.runner.journal import Journal, journal_in
from envykit.runner.processes import in_processes
from envykit.runner.task import Failure, attempt

__all__ = ["Journal", "journal_in", "ordered_map"]

T = TypeVar("T")


def ordered_map(
    work: Callable[[Any], T],
    inputs: Iterable[Any],
    jobs: int,
    scheduler: str | None = None,
    journal: Journal | None = None,
) -> Generator[T]:
    """Each result goes to the journal as it arrives, and one that is there is not computed again.

    A task's error is raised in its turn. Closing the generator abandons the other tasks.
    """
    if jobs < 1:
        raise InputError(f"must be at least 1, found {jobs}", "jobs")
    if jobs > 1 and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both", "jobs")
    values = list(inputs)
    ready: dict[int, Any] = {} if journal is None else journal.recall(values)
    missing = [(number, value) for number, value in enumerate(values) if number not in ready]
    task = partial(attempt, work)
    if scheduler is not None:
        arrivals = on_cluster(task, missing, scheduler)
    elif jobs > 1 or blocks_other_threads():
        arrivals = in_processes(task, missing, jobs)
    else:
        arrivals = ((number, task(value)) for number, value in missing)
    with closing(arrivals):
        for turn in range(len(values)):
            while turn not in ready:
                number, result = next(arrivals)
                if journal is not None and not isinstance(result, Failure):
                    result = journal.record(values[number], result)
                ready[number] = result
            if isinstance(result := ready.pop(turn), Failure):
                raise result.error
            yield result
