"""A proposed answer, in the user's names (`Solution`) and by position (`Choice`)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

# A solution is made of the user's own names and values, so its parts can be of any type.
#: Agents to items; for a problem of the user's own, decisions to options.
Allocation = Mapping[Any, Any]
#: A shipped source problem's solution: vertices, true literals, sets, and so on.
Witness = list[Any]

#: Stands in a `Choice` for an agent or element that a solution leaves out, or places twice.
NOTHING = -1


@dataclass(frozen=True)
class Solution:
    """A proposed solution of any problem. The parts that the problem does not use are None.

    Attributes:
        allocation: Each agent's item; for goods her list of items; for a `CustomProblem` each
            decision's option.
        placement: For `location-lef`, each agent's vertex.
        witness: For a shipped source problem, the list that answers it.

    >>> from envykit import HouseInstance, check
    >>> flat = HouseInstance(["ann"], ["x", "y"], {"ann": ["x"]})
    >>> check(flat, Solution(allocation={"ann": "y"}), "ef").ok
    True
    """

    allocation: Allocation | None = None
    placement: Mapping[str, str] | None = None
    witness: Witness | None = None


class Choice(NamedTuple):
    #: Each agent's item; or the chosen vertices or sets; or whatever else the problem decides.
    picks: Sequence[int]
    #: Each agent's vertex, for location-lef.
    places: Sequence[int] | None = None
