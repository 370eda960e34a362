"""What a checker reports."""

from typing import NamedTuple


class Complaint(NamedTuple):
    """One reason why a solution falls short, in the user's names."""

    reason: str
    #: Who complains; None where the fault is nobody's in particular.
    agent: str | None = None
    #: The agents whom she envies.
    envied: tuple[str, ...] = ()
    #: Her envy, in the unit of the question's cost.
    amount: int = 1
