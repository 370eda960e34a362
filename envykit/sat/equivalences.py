"""The literals that a CaDiCaL solver has replaced by equivalent ones.

If it is then given a clause with such a literal, it takes the replacement back, at the price of two
passes over its whole formula. Other workers' lemmas would cause that at every turn, so they are
rewritten first.
"""

from __future__ import annotations

from collections.abc import Sequence

from envykit.sat.proof_log import Name


class Equivalences:
    def __init__(self) -> None:
        #: For a literal, its replacement, and the name of the lemma by which it implies that.
        self._replaced: dict[int, tuple[int, Name]] = {}

    @property
    def count(self) -> int:
        """Of the variables that are replaced."""
        return len(self._replaced) // 2

    def replace(self, old: int, new: int, forwards: Name, backwards: Name) -> None:
        """The names are of the lemmas "old implies new" and "new implies old"."""
        # The solver may have taken `new` back. Forgetting its replacement also rules out cycles.
        self._replaced.pop(new, None)
        self._replaced.pop(-new, None)
        self._replaced[old], self._replaced[-old] = (new, forwards), (-new, backwards)

    def affect(self, clause: Sequence[int]) -> bool:
        return not self._replaced.keys().isdisjoint(clause)

    def rewritten(self, clause: Sequence[int]) -> tuple[list[int], list[Name]] | None:
        """The clause without replaced literals, or None if it has become a tautology.

        With it come the LRAT hints that make the old clause false if the new one is.
        """
        literals, hints = list[int](), list[Name]()
        for literal in clause:
            steps = []
            while literal in self._replaced:
                literal, name = self._replaced[literal]
                steps.append(name)
            if -literal in literals:
                return None
            literals.append(literal)
            hints += reversed(steps)
        return list(dict.fromkeys(literals)), list(dict.fromkeys(hints))
