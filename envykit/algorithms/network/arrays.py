"""The network as numpy arrays."""

from __future__ import annotations

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from envykit.problems import NetworkInstance

Integers = NDArray[np.signedinteger]
Mask = NDArray[np.bool_]


def arcs(instance: NetworkInstance) -> tuple[Integers, Integers]:
    """For each arc, who watches and who is watched. Sorted by the first."""
    watchers = np.repeat(np.arange(len(instance.agents)), list(map(len, instance.neighbours)))
    return watchers, np.fromiter(chain.from_iterable(instance.neighbours), np.intp)


def who_sees_whom(instance: NetworkInstance) -> Mask:
    sees = np.zeros((len(instance.agents),) * 2, bool)
    sees[arcs(instance)] = True
    return sees
