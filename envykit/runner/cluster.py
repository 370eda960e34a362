"""Tasks on an existing Dask cluster, which itself runs a dead worker's tasks again."""

from __future__ import annotations

import logging
import pickle
from collections.abc import Callable, Generator
from itertools import islice
from typing import Any

from envykit.errors import InputError, SolverError
from envykit.runner.task import Numbered
from envykit.version import __version__

_SECONDS_TO_CONNECT = 10
_AHEAD_PER_THREAD, _AHEAD_AT_LEAST = 4, 64


def on_cluster(
    task: Callable[[Any], Any], todo: list[Numbered], address: str
) -> Generator[Numbered]:
    try:
        import distributed
    except ImportError:
        cause = "a cluster needs Dask; install it with: pip install 'dask[distributed]'"
        raise InputError(cause, "scheduler") from None
    from envykit.runner.packing import packed

    if not address.strip():
        raise InputError("the address is empty", "scheduler")
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot connect to {address}: {error}", "scheduler") from None
    run, waiting = _checked_runner(), iter(todo)
    running: dict[Any, int] = {}
    try:
        # Pickled here, so that a user's reduction travels by value and is read after the check.
        code = packed(task)
        threads = sum(client.nthreads().values())
        if not threads:
            logging.getLogger("envykit").warning("waiting for a worker to join %s", address)
        ahead = max(_AHEAD_AT_LEAST, _AHEAD_PER_THREAD * threads)
        arrivals = distributed.as_completed(loop=client.loop)
        while True:
            for number, value in islice(waiting, ahead - len(running)):
                future = client.submit(run, code, packed(value), pure=False)
                running[future] = number
                arrivals.add(future)
            if not running:
                return
            future = next(arrivals)
            yield running.pop(future), pickle.loads(future.result())
    except Exception as error:  # a task's own error comes back as its result, so this is Dask's
        raise SolverError(f"the cluster at {address} failed: {error!r}") from None
    finally:
        client.close()


def _checked_runner() -> Callable[[bytes, bytes], bytes]:
    """A local function is sent whole, so it runs even on a worker that lacks envykit."""
    wanted = __version__

    def envykit_task(task: bytes, value: bytes) -> bytes:
        import importlib

        try:
            found = importlib.import_module("envykit.version").__version__
        except ImportError:
            found = "none"
        if found != wanted:
            raise RuntimeError(f"a worker needs envykit {wanted}, but has {found}")
        result: bytes = importlib.import_module("envykit.runner.deputies").delegate(task, value)
        return result

    return envykit_task
