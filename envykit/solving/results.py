"""The answer to a question about one instance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, Literal

from envykit.problems.custom_json import plain
from envykit.problems.solutions import Allocation, Witness

Answer = Literal["yes", "no", "optimal", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Any `allocation` or `witness` here has passed its checker."""

    question: str
    bound: int | None = None
    answer: Answer
    #: The cost of `allocation`.
    value: int | None = None
    #: A proven bound on the least cost; given when the answer is unknown.
    lower_bound: int | None = None
    #: For envy-degree: the average degree of non-envy of `allocation`.
    non_envy: Fraction | None = None
    allocation: Allocation | None = None
    placement: Mapping[str, str] | None = None
    witness: Witness | None = None
    method: str
    #: Why `auto` chose the method.
    reason: str | None = None
    conflicts: int | None = None
    seconds: float
    notes: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        """The result as `solve --json` prints it, without the keys that do not apply."""
        data = {field.name: getattr(self, field.name) for field in fields(self)}
        data["non_envy"] = None if self.non_envy is None else str(self.non_envy)
        data["allocation"] = plain(self.allocation)
        data["notes"] = list(self.notes) or None
        data["seconds"] = round(self.seconds, 4)
        return {key: value for key, value in data.items() if value is not None}
