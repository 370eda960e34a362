"""The baseline `pairwise-cnf`: a clause for each pair of choices that clash, on CaDiCaL."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, count
from typing import Any

from pysat.card import ITotalizer
from pysat.solvers import Cadical195

from envykit.problems import CongestionInstance, HouseInstance, NetworkInstance, SharingInstance

TRUE = 1
#: The cost is the most true literals in one of these lists.
Counted = list[list[int]]


class Model:
    def __init__(self, agents: int, items: int) -> None:
        self.solver, self.fresh = Cadical195(), count(2)
        self.add([TRUE])
        self.holds = [self.new(items) for _ in range(agents)]
        self.columns = list(zip(*self.holds, strict=True))
        for row in self.holds:
            self.add(row)
            self.at_most_one(row)

    def add(self, clause: Sequence[int]) -> None:
        self.solver.add_clause(clause)

    def new(self, size: int) -> list[int]:
        return [next(self.fresh) for _ in range(size)]

    def at_most_one(self, literals: Iterable[int]) -> None:
        for x, y in combinations(literals, 2):
            self.add([-x, -y])

    def counter(self, terms: Iterable[tuple[int, int]], top: int) -> list[int]:
        """A sequential counter: literal k is true exactly when the weighted sum reaches k."""
        reached = [TRUE] + [-TRUE] * top
        for x, weight in terms:
            before, reached = reached, [TRUE, *self.new(top)]
            for k in range(1, top + 1):
                nearly = before[max(0, k - weight)]
                self.add([-before[k], reached[k]])
                self.add([-x, -nearly, reached[k]])
                self.add([-reached[k], before[k], x])
                self.add([-reached[k], nearly])
        return reached

    def totalizer(self, literals: list[int], top: int) -> list[int]:
        """Literal k is true if more than k of `literals` are."""
        with ITotalizer(literals, top, next(self.fresh)) as tree:
            self.solver.append_formula(tree.cnf.clauses)
            self.fresh = count(tree.top_id + 1)
            return list(tree.rhs)

    def picks(self) -> list[int]:
        true = set(self.solver.get_model())
        return [[x in true for x in row].index(True) for row in self.holds]


def pairwise_cnf(instance: Any) -> list[int] | None:
    """A cost is minimised in one incremental solver: double the bound, then bisect."""
    model = Model(len(instance.agents), len(instance.items))
    counted = [literals for literals in _ENCODERS[instance.model](model, instance) if literals]

    def within(bound: int) -> list[int] | None:
        trees = [model.totalizer(xs, bound) for xs in counted if 0 < bound < len(xs)]
        at_zero = [-x for literals in counted for x in literals] if bound == 0 else []
        return model.picks() if model.solver.solve([-t[bound] for t in trees] + at_zero) else None

    if instance.bound is not None or not instance.is_cost:
        return within(instance.bound or 0)
    low = high = 0
    while (best := within(high)) is None:
        low, high = high + 1, 2 * high + 1
    while low < high:
        middle = (low + high) // 2
        if (better := within(middle)) is None:
            low = middle + 1
        else:
            best, high = better, middle
    return best


def _preferred(tiers: Sequence[Sequence[int]]) -> Iterator[tuple[int, int]]:
    """Each pair of a better item and a worse one."""
    for better, worse in combinations(tiers, 2):
        yield from ((x, y) for x in better for y in worse)


def _house(model: Model, instance: HouseInstance) -> Counted:
    taken, envies = model.new(len(instance.items)), []
    for is_taken, column in zip(taken, model.columns, strict=True):
        model.at_most_one(column)
        for x in column:
            model.add([-x, is_taken])
    for row, tiers in zip(model.holds, instance.tiers, strict=True):
        flags = model.new(1) * len(row) if instance.question == "envious" else model.new(len(row))
        for better, worse in _preferred(tiers):
            model.add([-row[worse], -taken[better], flags[better]])
        envies.append(sorted({flags[house] for tier in tiers[:-1] for house in tier}))
    return envies if instance.question == "max-envy" else [[x for xs in envies for x in xs]]


def _excuses(model: Model, instance: Any) -> tuple[list[list[int]], Counted]:
    """Per agent, the literals that let her be envious: one for a cost question, else none."""
    flags = [model.new(int(instance.is_cost)) for _ in model.holds]
    return flags, [[x for xs in flags for x in xs]]


def _network(model: Model, instance: NetworkInstance) -> Counted:
    excuses, counted = _excuses(model, instance)
    for column in model.columns:
        model.add(column)
        model.at_most_one(column)
    for agent, row in enumerate(model.holds):
        for better, worse in _preferred(instance.tiers[agent]):
            for other in instance.neighbours[agent]:
                model.add([-row[worse], -model.holds[other][better], *excuses[agent]])
    return counted


def _sharing(model: Model, instance: SharingInstance) -> Counted:
    """For whole numbers only. `needs[k]`: some swap would give her k or more."""
    for size, column in zip(instance.capacity, model.columns, strict=True):
        load = model.counter(((x, 1) for x in column), size + 1)
        model.add([load[size]])
        model.add([-load[size + 1]])
    is_pareto = instance.question == "pef"
    for agent, row in enumerate(model.holds):
        liking = {mate: int(worth) for mate, worth in instance.externality[agent].items()}
        values = [int(instance.value[agent].get(r, 0)) for r in range(len(row))]
        top = sum(sorted(liking.values(), reverse=True)[: max(instance.capacity)])
        needs = model.new(top + max(values) + 1)
        for r, (value, column) in enumerate(zip(values, model.columns, strict=True)):
            base = 0 if is_pareto else value
            company = model.counter(((column[b], e) for b, e in liking.items()), top)
            for k in range(base + 1, len(needs)):
                model.add([-row[r], -needs[k], *company[k - base : k - base + 1]])
            [tempts] = model.new(1)
            for s, x in enumerate(row):
                if values[s] < value if is_pareto else s != r:
                    model.add([-x, tempts])
            for other in set(range(len(column))) - {agent}:
                for k, reached in enumerate(company[liking.get(other, 0) :], base):
                    model.add([-tempts, -column[other], -reached, needs[k]])
    return []


def _congestion(model: Model, instance: CongestionInstance) -> Counted:
    """Only her top n pairs are compared: a satisfied agent holds one of those."""
    n, (excuses, counted) = len(instance.agents), _excuses(model, instance)
    loads = [model.counter(((x, 1) for x in column), n + 1) for column in model.columns]
    for row, ranking, excuse in zip(model.holds, instance.rankings, excuses, strict=True):
        tops = [ranking.better_than(post, n) for post in range(len(row))]
        pairs = [(ranking.rank(p, d), p, d) for p, t in enumerate(tops) for d in range(1, t + 1)]
        for post, top in enumerate(tops):
            may_fall = excuse if instance.question == "unsatisfied" else []
            model.add([-row[post], -loads[post][top + 1], *may_fall])
        for (rank, p, d), (worse, own, e) in combinations(sorted(pairs), 2):
            if rank < worse and p != own:
                is_empty = [-loads[p][1]] if instance.question == "ef-tg" else []
                model.add([-row[own], -loads[own][e], loads[p][d + 1], *is_empty, *excuse])
    return counted


_ENCODERS: dict[str, Callable[[Model, Any], Counted]] = {
    "house": _house,
    "network": _network,
    "sharing": _sharing,
    "congestion": _congestion,
}
