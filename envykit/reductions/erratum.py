"""A recorded difference between a paper's text and what the checkers confirm."""

from dataclasses import dataclass
from typing import Literal

Grade = Literal["construction", "algorithm", "proof step", "example", "typo"]

#: What each grade says of where the slip lies.
GRADES: dict[Grade, str] = {
    "construction": "A reduction, built as printed, can change the answer.",
    "algorithm": "An algorithm, run as printed, can give a wrong answer.",
    "proof step": "One step of an argument does not follow.",
    "example": "An example does not show what it is said to show.",
    "typo": "A word, sign or symbol is wrong, and the text around it shows what was meant.",
}


@dataclass(frozen=True)
class Erratum:
    """Defined beside the reduction or claim that it concerns."""

    name: str
    where: str
    printed: str
    repair: str
    #: False for slips of the pen, which leave nothing that could be built as printed.
    refutable: bool = True
    #: Every shipped erratum sets the last three.
    grade: Grade | None = None
    #: Whether the theorem, lemma or proposition that the passage serves is true all the same.
    result_stands: bool | None = None
    #: How far the slip reaches, in a sentence or two.
    consequence: str = ""
