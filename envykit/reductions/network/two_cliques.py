"""BEY Theorem 4. Anchors fix one object in each clique, and the others must beat it. Each variable
sends one literal to each clique, and a clause needs a literal whose negation is in the other one.
"""

from __future__ import annotations

from itertools import combinations

from envykit.problems import (
    Formula,
    NetworkInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.network.common import (
    clique_sizes,
    lef_instance,
    not_three_cnf,
    unless,
)


class SatToLefTwoCliques(Reduction[Formula, NetworkInstance]):
    name = "3sat-to-lef-two-cliques"
    citation = "BEY Theorem 4"
    source = "sat"
    target = ("network", "lef")
    promise = "clauses of one to three literals (padded to three by repeating)"
    structure = "two cliques of equal size"
    sizes = dict.fromkeys(("agents", "items"), "4 + 2*n + 6*m")
    sample_size = 3
    trials = 16

    def unmet_promise(self, formula: Formula) -> str | None:
        return not_three_cnf(formula)

    def pad(self, formula: Formula) -> Padding[Formula]:
        return Padding(
            formula.replace(clauses=[(list(dict.fromkeys(c)) * 3)[:3] for c in formula.clauses])
        )

    def build(self, formula: Formula) -> NetworkInstance:
        cliques: dict[int, dict[str, list[str]]] = {1: {}, 2: {}}
        anchor = {side: gadget("q", side, 1) for side in cliques}
        for side, tops in cliques.items():
            for i in (1, 2):
                tops[gadget("Q", side, i)] = [gadget("q", side, i), gadget("q", side, 3 - i)]
            for v in range(1, formula.variables + 1):
                tops[gadget("X", v, side)] = [gadget("u", v), gadget("u", -v), anchor[side]]
        for j, clause in enumerate(formula.clauses):
            for i, literal in enumerate(clause):
                wishes = [gadget("t", j, i), gadget("u", -literal), gadget("t", j), anchor[1]]
                cliques[1][gadget("K", j, i)] = wishes
            cliques[2][gadget("K", j)] = [*(gadget("t", j, i) for i in range(3)), anchor[2]]
            for i in (1, 2):
                cliques[2][gadget("L", j, i)] = [gadget("h", j, i), anchor[2]]
        edges = (pair for tops in cliques.values() for pair in combinations(tops, 2))
        return lef_instance(self, cliques[1] | cliques[2], edges)

    def forward(self, formula: Formula, true: Witness) -> dict[str, str]:
        held = {gadget("Q", side, i): gadget("q", side, i) for side in (1, 2) for i in (1, 2)}
        for x in true:
            held |= {
                gadget("X", abs(x), 1): gadget("u", x),
                gadget("X", abs(x), 2): gadget("u", -x),
            }
        for j, clause in enumerate(formula.clauses):
            held |= {gadget("L", j, i): gadget("h", j, i) for i in (1, 2)}
            held |= {gadget("K", j, i): gadget("t", j, i) for i in range(3)}
            i = next(i for i, literal in enumerate(clause) if literal in true)
            held |= {gadget("K", j): gadget("t", j, i), gadget("K", j, i): gadget("t", j)}
        return held

    def backward(self, formula: Formula, solution: Solution) -> Witness:
        held, variables = solution.allocation or {}, range(1, formula.variables + 1)
        return [v if held[gadget("X", v, 1)] == gadget("u", v) else -v for v in variables]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(clique_sizes(target) == [len(target.agents) // 2] * 2, self.structure)


REDUCTIONS = (SatToLefTwoCliques,)
