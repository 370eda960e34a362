"""BEY Corollaries 1 to 3: Theorems 1, 3 and 4, each followed by Lemma 1."""

from __future__ import annotations

from itertools import pairwise

from envykit.problems import (
    Formula,
    NetworkInstance,
)
from envykit.reductions.network.common import (
    clique_sizes,
    degrees,
    is_connected,
    unless,
)
from envykit.reductions.network.dense import B2SatToLefDense
from envykit.reductions.network.matching import SatToLefMatching
from envykit.reductions.network.newcomers import WithNewcomers, newcomer
from envykit.reductions.network.two_cliques import SatToLefTwoCliques
from envykit.reductions.sizes import SizeFormula


def _square(formula: str) -> dict[str, SizeFormula]:
    return dict.fromkeys(("agents", "items"), formula)


def _between_pairs(base: NetworkInstance) -> list[list[str]]:
    return [[base.agents[a[1]], base.agents[b[0]]] for a, b in pairwise(base.links)]


class SatToLefLine(WithNewcomers, SatToLefMatching):
    name = "3sat-to-lef-line"
    citation = "BEY Corollary 1"
    structure = "a path"
    sizes = _square("6*m*n - 1")

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        return _between_pairs(base)

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        expected = [1, 1] + [2] * (len(target.agents) - 2)
        return unless(degrees(target) == expected and is_connected(target), self.structure)


class SatToLefCircle(WithNewcomers, SatToLefMatching):
    name = "3sat-to-lef-circle"
    citation = "BEY Corollary 1"
    structure = "a cycle"
    sizes = _square("6*m*n")

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        return [*_between_pairs(base), [base.agents[-1], base.agents[0]]]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(set(degrees(target)) == {2} and is_connected(target), self.structure)


class SatToLefMaxDegree(WithNewcomers, SatToLefMatching):
    name = "3sat-to-lef-max-degree"
    citation = "BEY Corollary 1"
    promise = f"{SatToLefMatching.promise}; d >= 2 (the paper's d = 1 is 3sat-to-lef-matching)"
    structure = "of maximum degree d"
    sizes = _square("6*m*n + d - 3")
    defaults = {"d": 3}
    least_d = 2

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        return _between_pairs(base) + [[newcomer(0)]] * (self.options["d"] - 2)

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(degrees(target)[-1] == self.options["d"], self.structure)


class SatToLefTeams(WithNewcomers, SatToLefMatching):
    name = "3sat-to-lef-teams"
    citation = "BEY Corollary 3"
    promise = f"{SatToLefMatching.promise}; d >= 2"
    structure = "disjoint cliques of size d"
    sizes = _square("2*d*m*n")
    defaults = {"d": 3}
    least_d = 2

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        extra = self.options["d"] - 2
        return [
            [base.agents[u], base.agents[v], *(newcomer(team * extra + j) for j in range(i))]
            for team, (u, v) in enumerate(base.links)
            for i in range(extra)
        ]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(set(clique_sizes(target) or ()) == {self.options["d"]}, self.structure)


class B2SatToLefMinDegree(WithNewcomers, B2SatToLefDense):
    name = "b2sat-to-lef-min-degree"
    citation = "BEY Corollary 2"
    promise = f"{B2SatToLefDense.promise}; d >= 4 (the paper's d = 3 is b2sat-to-lef-dense)"
    structure = "of minimum degree d less than the number of agents"
    sizes = _square("4*n + 3*m + 12*n*(2*n - m) + 1")
    defaults = {"d": 4}
    # One newcomer leaves some agents with degree n - 4; d = 3 is Theorem 3 itself.
    least_d = 4

    def unmet_promise(self, formula: Formula) -> str | None:
        n, m = formula.variables, len(formula.clauses)
        is_too_large = self.options["d"] > 4 * n + 3 * m + 12 * n * (2 * n - m)
        return super().unmet_promise(formula) or ("d leaves no neighbour" if is_too_large else None)

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        return [self.any_order(base.agents, "joined")[self.options["d"] - 1 :]]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(degrees(target)[0] == len(target.agents) - self.options["d"], self.structure)


class SatToLefClusters(WithNewcomers, SatToLefTwoCliques):
    name = "3sat-to-lef-clusters"
    citation = "BEY Corollary 3"
    promise = f"{SatToLefTwoCliques.promise}; d >= 2"
    structure = "d cliques of equal size"
    sizes = _square("d*(2 + n + 3*m)")
    defaults = {"d": 3}
    least_d = 2
    trials = 12

    def joins(self, base: NetworkInstance) -> list[list[str]]:
        size = len(base.agents) // 2
        return [
            [newcomer(cluster * size + j) for j in reversed(range(i))]
            for cluster in range(self.options["d"] - 2)
            for i in range(size)
        ]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        d = self.options["d"]
        return unless(clique_sizes(target) == [len(target.agents) // d] * d, self.structure)


REDUCTIONS = (
    SatToLefLine,
    SatToLefCircle,
    SatToLefMaxDegree,
    SatToLefTeams,
    B2SatToLefMinDegree,
    SatToLefClusters,
)
