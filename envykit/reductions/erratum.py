"""A recorded difference between a paper's text and what the checkers confirm."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Erratum:
    """Defined beside the reduction or claim that it concerns."""

    name: str
    where: str
    printed: str
    repair: str
    #: False for slips of the pen, which leave nothing that could be built as printed.
    refutable: bool = True
