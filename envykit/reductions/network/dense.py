"""BEY Theorem 3. Each agent is hidden from just two others, so she holds one of her top three.
Four-cycles choose truth values, triangles claim a true literal, and chains collect the leftovers.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations, pairwise, product
from random import Random

from envykit.problems import (
    Formula,
    NetworkInstance,
    Solution,
    Witness,
)
from envykit.reductions.base import Reduction, gadget
from envykit.reductions.network.common import (
    degrees,
    lef_instance,
    unless,
)


def _occurrences(formula: Formula) -> list[list[str]]:
    """Per clause, the object of each literal's first or second occurrence."""
    seen: Counter[int] = Counter()

    def next_object(literal: int) -> str:
        seen[literal] += 1
        return gadget("u", literal, seen[literal])

    return [[next_object(literal) for literal in clause] for clause in formula.clauses]


def _models(variables: int, slots: list[int]) -> int:
    assignments = product(*((v, -v) for v in range(1, variables + 1)))
    clauses = [set(slots[i : i + 3]) for i in range(0, len(slots), 3)]
    return sum(not any(clause.isdisjoint(true) for clause in clauses) for true in assignments)


def _formula(slots: list[int]) -> Formula:
    return Formula([slots[i : i + 3] for i in range(0, len(slots), 3)])


def _swapped(slots: list[int], i: int, j: int) -> list[int]:
    changed = slots.copy()
    changed[i], changed[j] = slots[j], slots[i]
    return changed


class B2SatToLefDense(Reduction[Formula, NetworkInstance]):
    name = "b2sat-to-lef-dense"
    citation = "BEY Theorem 3"
    source = "sat"
    target = ("network", "lef")
    promise = "three literals a clause, repeats allowed; each literal occurs exactly twice"
    structure = "regular, of degree 3 less than the number of agents"
    sizes = dict.fromkeys(("agents", "items"), "4*n + 3*m + 12*n*(2*n - m)")
    sample_size = 3
    largest_size = 5  # its sampler counts models, which takes exponential time
    trials = 12

    def unmet_promise(self, formula: Formula) -> str | None:
        if not formula.clauses or any(len(clause) != 3 for clause in formula.clauses):
            return "there must be clauses, each of exactly three literals"
        counts = Counter(literal for clause in formula.clauses for literal in clause)
        odd = (x for v in range(1, formula.variables + 1) for x in (v, -v) if counts[x] != 2)
        return next((f"literal {x} occurs {counts[x]} times, not twice" for x in odd), None)

    def _literal_order(self, formula: Formula) -> list[str]:
        return self.any_order((o for row in _occurrences(formula) for o in row), "L")

    def build(self, formula: Formula) -> NetworkInstance:
        tops, cycles = {}, []
        for v in range(1, formula.variables + 1):
            ring = [(v, 1), (-v, 1), (v, 2), (-v, 2)]
            for x, i in ring:
                tops[gadget("X", x, i)] = [
                    gadget("q", v, i),
                    gadget("q", v, 3 - i),
                    gadget("u", x, i),
                ]
            cycles.append([gadget("X", x, i) for x, i in ring])

        def triangle(role: str, place: tuple[int, ...], thirds: list[str]) -> None:
            cycles.append([gadget(role, *place, i) for i in range(3)])
            for agent, third in zip(cycles[-1], thirds, strict=True):
                tops[agent] = [gadget("t", role, *place, 1), gadget("t", role, *place, 2), third]

        for j, literals in enumerate(_occurrences(formula)):
            triangle("K", (j,), literals)
        order = self._literal_order(formula)
        for c in range(2 * formula.variables - len(formula.clauses)):
            for i, literal in enumerate(order):
                before, after = (
                    gadget("h", c, max(i - 1, 0)),
                    gadget("h", c, min(i, len(order) - 2)),
                )
                triangle("L", (c, i), [before, literal, after])
        hidden = {frozenset(pair) for cycle in cycles for pair in pairwise([*cycle, cycle[0]])}
        return lef_instance(
            self, tops, (p for p in combinations(tops, 2) if frozenset(p) not in hidden)
        )

    def forward(self, formula: Formula, true: Witness) -> dict[str, str]:
        held: dict[str, str] = {}
        for x, i in product(true, (1, 2)):
            held |= {
                gadget("X", x, i): gadget("q", abs(x), i),
                gadget("X", -x, i): gadget("u", -x, i),
            }

        def triangle(role: str, place: tuple[int, ...], third: int, item: str) -> None:
            for rank, i in enumerate((i for i in range(3) if i != third), 1):
                held[gadget(role, *place, i)] = gadget("t", role, *place, rank)
            held[gadget(role, *place, third)] = item

        for j, literals in enumerate(_occurrences(formula)):
            i = next(i for i, x in enumerate(formula.clauses[j]) if x in true)
            triangle("K", (j,), i, literals[i])
        order, taken = self._literal_order(formula), set(held.values())
        for c, stop in enumerate(i for i, literal in enumerate(order) if literal not in taken):
            triangle("L", (c, stop), 1, order[stop])
            for i in range(stop):
                triangle("L", (c, i), 2, gadget("h", c, i))
            for i in range(stop + 1, len(order)):
                triangle("L", (c, i), 0, gadget("h", c, i - 1))
        return held

    def backward(self, formula: Formula, solution: Solution) -> Witness:
        held, variables = solution.allocation or {}, range(1, formula.variables + 1)
        return [v if held[gadget("X", v, 1)] == gadget("q", v, 1) else -v for v in variables]

    def broken_structure(self, formula: Formula, target: NetworkInstance) -> str | None:
        return unless(set(degrees(target)) == {len(target.agents) - 3}, self.structure)

    def sample(self, rng: Random, size: int) -> Formula:
        """Random formulas of this kind are nearly all satisfiable, so descend to fewer models."""
        variables = 3 * rng.randint(1, max(1, size // 3))
        slots = [x for v in range(1, variables + 1) for x in (v, v, -v, -v)]
        rng.shuffle(slots)
        for _ in range(rng.choice((0, 300))):
            changed = _swapped(slots, *rng.sample(range(len(slots)), 2))
            if _models(variables, changed) <= _models(variables, slots):
                slots = changed
        return _formula(slots)

    def neighbours(self, formula: Formula) -> Iterator[Formula]:
        slots = [literal for clause in formula.clauses for literal in clause]
        return (_formula(_swapped(slots, i, j)) for i, j in combinations(range(len(slots)), 2))


REDUCTIONS = (B2SatToLefDense,)
