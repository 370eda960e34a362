"""MMS Theorem 4.13, a gap reduction. An agent per left vertex ranks her non-neighbours first, in
one common order. Among k envy-free agents, those with the lower half of the houses are therefore
joined to the upper half.
"""

from __future__ import annotations

from envykit.definitions import check_solution
from envykit.problems import (
    Graph,
    HouseInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Reduction, gadget


def _sides(graph: Graph) -> tuple[tuple[str, ...], tuple[str, ...]]:
    left, right = graph.classes or ()
    return left, right


class BicliqueToEnvious(Reduction[Graph, HouseInstance]):
    name = "biclique-to-envious"
    citation = "MMS Theorem 4.13"
    source = "biclique"
    target = ("house", "envious")
    promise = "a vertex on the first side, which has l of them"
    structure = "weak rankings; k envy-free agents give a biclique of size floor(k/2)"
    sizes = {"agents": "l", "items": "V", "bound": "l - k"}
    sample_size = 9

    def unmet_promise(self, graph: Graph) -> str | None:
        return None if _sides(graph)[0] else "the first side needs a vertex"

    def measures(self, graph: Graph) -> dict[str, int]:
        return {"l": len(_sides(graph)[0])}

    def guarantee(self, graph: Graph) -> Graph:
        return graph.replace(k=graph.size // 2)

    def build(self, graph: Graph) -> HouseInstance:
        left, right = _sides(graph)
        stars = [gadget("star", b) for b in left]
        preferences = {
            gadget("a", b): [
                *(gadget("h", c) for c in reversed(right) if c not in graph.adjacent[b]),
                [gadget("h", c) for c in right if c in graph.adjacent[b]],
                *reversed(stars),
            ]
            for b in left
        }
        houses = [*(gadget("h", c) for c in right), *stars]
        bound = len(left) - graph.size
        return HouseInstance(
            list(preferences), houses, preferences, question="envious", bound=bound
        )

    def forward(self, graph: Graph, biclique: Witness) -> dict[str, str]:
        left, right = ([v for v in side if v in biclique] for side in _sides(graph))
        stars = {gadget("a", b): gadget("star", b) for b in _sides(graph)[0]}
        return stars | {gadget("a", b): gadget("h", c) for b, c in zip(left, right, strict=True)}

    def backward(self, graph: Graph, solution: Solution) -> Witness:
        (left, right), held, half = _sides(graph), solution.allocation or {}, graph.size // 2
        envious = {c.agent for c in check_solution(self.build(graph), solution).complaints}
        content = {held[gadget("a", b)]: b for b in left if gadget("a", b) not in envious}
        houses = [c for c in right if gadget("h", c) in content]
        return [content[gadget("h", c)] for c in houses[:half]] + houses[half : 2 * half]

    def broken_structure(self, graph: Graph, target: HouseInstance) -> str | None:
        ties = (sum(len(tier) > 1 for tier in tiers) for tiers in target.tiers)
        return "an agent has more than one tie" if max(ties) > 1 else None


REDUCTIONS = (BicliqueToEnvious,)
