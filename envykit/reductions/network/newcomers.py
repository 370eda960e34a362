"""BEY Lemma 1, as a step that follows a reduction. A newcomer copies the ranking of a neighbour
and puts a new object first, which everyone else ranks last. Unless she holds it, one of the two
envies the other.
"""

from __future__ import annotations

from collections.abc import Mapping

from envykit.problems import (
    Formula,
    NetworkInstance,
    Witness,
)
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.erratum import Erratum

E4 = Erratum(
    "E4",
    "BEY Lemma 1, in the proof",
    "The new agent copies a neighbour's ranking with the new object at its bottom, so the two rank "
    "alike and one of them is always envious.",
    'Read "top" for that one "bottom". Everyone else still ranks the new object last.',
    grade="typo",
    result_stands=True,
    consequence="One word. The next paragraph of the proof calls the object her most preferred, "
    "and the lemma and its corollaries are true as stated.",
)


def newcomer(number: int) -> str:
    return gadget("new", number)


class WithNewcomers(Reduction[Formula, NetworkInstance]):
    """Mixed in before a reduction to `lef` whose lists go on in the order of its items."""

    errata = (E4,)
    #: The least value of the option d, where there is one.
    least_d = 0

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        """Per newcomer, the earlier agents to whom she is joined."""
        raise NotImplementedError

    def unmet_promise(self, source: Formula) -> str | None:
        if self.options.get("d", 0) < self.least_d:
            return f"d must be at least {self.least_d}"
        return super().unmet_promise(source)

    def _base(self, source: Formula) -> NetworkInstance:
        return super().build(source)

    def build(self, source: Formula) -> NetworkInstance:
        base = self._base(source)
        parts = base.fields()
        for number, neighbours in enumerate(self.joins(base)):
            agent, item = newcomer(number), gadget("gift", number)
            copied = parts["preferences"][neighbours[0]] if neighbours else []
            parts["preferences"][agent] = copied if E4.name in self.as_printed else [item, *copied]
            parts["agents"].append(agent)
            parts["items"].append(item)
            parts["edges"] += [(agent, other) for other in neighbours]
        return NetworkInstance(**parts)

    def forward(self, source: Formula, witness: Witness) -> dict[str, str]:
        held = super().forward(source, witness)
        assert isinstance(held, Mapping)
        added = range(len(self.joins(self._base(source))))
        return {**held, **{newcomer(number): gadget("gift", number) for number in added}}
