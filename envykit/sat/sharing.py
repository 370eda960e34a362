"""Resource sharing. Envy towards a resource depends on the sum of her externalities there, less
that of its least valued occupant, so no pair of agents appears in the encoding."""

from __future__ import annotations

from fractions import Fraction
from itertools import accumulate
from math import ceil, gcd, lcm
from typing import NamedTuple

from envykit.problems import Choice, SharingInstance
from envykit.sat import binary
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.encoding import Encoding, chosen, holdings
from envykit.sat.sharing_symmetry import break_symmetry
from envykit.sat.unary import Unary, bit, constant, require_sum, subtracted, total, unknown

#: Beyond this, sums of unequal externalities are added in binary.
_WIDEST_UNARY_SUM = 40


#: Her friends, each with his worth.
Liking = tuple[tuple[int, int], ...]


class _Tastes(NamedTuple):
    """One agent's numbers, in the largest unit that makes them all whole."""

    value: list[int]
    liking: Liking
    #: Whether all her friends are worth the same.
    is_even: bool
    #: `best_mates[k]`: the most that k mates can be worth, up to the largest capacity.
    best_mates: list[int]
    #: What she needs in all at least: her share under prop, her best resource's value under ef.
    floor: int


def encode_sharing(instance: SharingInstance, cap: int, explicit: bool) -> Encoding:
    encoder = _SharingEncoder(instance)
    if not explicit:
        break_symmetry(encoder.cnf, instance, encoder.holds)
    return Encoding(
        encoder.cnf,
        lambda true, rng: Choice(chosen(encoder.holds, true)),
        lambda: holdings(encoder.holds, instance.agents, "is in", instance.items),
        holds=encoder.holds,
    )


def _tastes(instance: SharingInstance, agent: int) -> _Tastes:
    n, m = len(instance.agents), len(instance.items)
    own, liking = instance.value[agent], instance.externality[agent]
    scale = lcm(*(x.denominator for x in (*own.values(), *liking.values())))
    unit = gcd(*(int(x * scale) for x in liking.values())) or 1
    if instance.question != "pef":
        unit = gcd(unit, *(int(x * scale) for x in own.values()))
    # Under pef, values are only compared with each other and need not share the unit.
    value_unit = 1 if instance.question == "pef" else unit
    value = [int(own.get(r, 0) * scale) // value_unit for r in range(m)]
    mates = {b: int(x * scale) // unit for b, x in liking.items()}
    share = Fraction(sum(value) * max(n - 1, 1) + (n - m) * sum(mates.values()), m * max(n - 1, 1))
    floor = {"prop": ceil(share), "ef": max(value), "pef": 0}[instance.question or ""]
    ranked, size = sorted(mates.values(), reverse=True), max(instance.capacity)
    best_mates = list(accumulate((ranked + [0] * size)[:size], initial=0))
    return _Tastes(value, tuple(mates.items()), len(set(ranked)) < 2, best_mates, floor)


class _SharingEncoder:
    def __init__(self, instance: SharingInstance) -> None:
        self.instance = instance
        self.cnf = cnf = Cnf()
        everyone = [_tastes(instance, agent) for agent in range(len(instance.agents))]
        #: FALSE where even her best mates could not make up for the resource.
        self.holds = [
            {
                r: cnf.new() if t.value[r] + t.best_mates[size - 1] >= t.floor else FALSE
                for r, size in enumerate(instance.capacity)
            }
            for t in everyone
        ]
        self.sums: dict[tuple[int, Liking], Unary] = {}
        for row in self.holds:
            cnf.exactly_one([x for x in row.values() if x != FALSE])
        for r, size in enumerate(instance.capacity):
            require_sum(cnf, [bit(row[r]) for row in self.holds if row[r] != FALSE], constant(size))
        for agent, tastes in enumerate(everyone):
            if tastes.is_even or tastes.best_mates[-1] <= _WIDEST_UNARY_SUM:
                self._in_unary(agent, tastes)
            else:
                self._in_binary(agent, tastes)

    def _company(self, tastes: _Tastes, r: int) -> Unary:
        """The sum of her externalities over the occupants of r; shared by like-minded agents."""
        key = (r, tastes.liking)
        if key not in self.sums:
            self.sums[key] = self._new_company(tastes, r)
        return self.sums[key]

    def _new_company(self, tastes: _Tastes, r: int) -> Unary:
        capacity, liking = self.instance.capacity, tastes.liking
        if len(capacity) == 2:
            # Whoever is not in one resource is in the other, so one counter serves both.
            everyone = sum(worth for _, worth in liking)
            if r == 1:
                return subtracted(everyone, self._company(tastes, 0))
            top = everyone
        else:
            # If all her friends are equal, a full resource of them offers no more after a swap.
            top = tastes.best_mates[capacity[r] - tastes.is_even]
        terms = [bit(x, worth) for b, worth in liking if (x := self.holds[b][r]) != FALSE]
        return total(self.cnf, terms, min(top, tastes.best_mates[capacity[r]]))

    def _may_envy(self, agent: int, value: list[int]) -> list[int]:
        """Per resource, whether a gain there counts: under pef, only from a worse resource."""
        if self.instance.question != "pef":
            return [TRUE if self.instance.question == "ef" else FALSE] * len(value)
        worse, below = {}, FALSE
        for level in sorted(set(value)):
            worse[level] = below
            here = (x for r, x in self.holds[agent].items() if value[r] == level)
            below = self.cnf.any_of((below, *here))
        return [worse[level] for level in value]

    def _in_unary(self, agent: int, tastes: _Tastes) -> None:
        cnf, row, value, floor = self.cnf, self.holds[agent], tastes.value, tastes.floor
        most = [tastes.best_mates[size - 1] for size in self.instance.capacity]
        base = [0] * len(value) if self.instance.question == "pef" else value
        # Each offer is a utility that a swap would give her, with the conditions for it.
        offers = [
            (base[r] + gain, (counts, *conditions))
            for r, counts in enumerate(self._may_envy(agent, value))
            if counts != FALSE and base[r] + most[r] > floor
            for gain, conditions in self._gains(tastes, r)
            if base[r] + gain > floor
        ]
        needed = unknown(cnf, sorted({floor, *(utility for utility, _ in offers)}))
        needs = dict(needed.steps())
        for utility, conditions in offers:
            cnf.clauses.append([-x for x in conditions if x != TRUE] + [needs[utility]])
        for r, x in row.items():
            if x == FALSE or base[r] >= needed.values[-1]:
                continue
            company = self._company(tastes, r)
            for utility, is_needed in needs.items():
                lacking = utility - base[r]
                if lacking > most[r]:
                    cnf.add(-x, -is_needed)
                    break
                if lacking > 0:
                    cnf.add(-x, -is_needed, company.at_least(lacking))

    def _gains(self, tastes: _Tastes, r: int) -> list[tuple[int, tuple[int, ...]]]:
        """What the mates left after the best swap into r are worth at least, and when."""
        company = self._company(tastes, r)
        if tastes.is_even:
            most = tastes.best_mates[self.instance.capacity[r] - 1]
            return [(min(gain, most), (reached,)) for gain, reached in company.steps()]
        gains: list[tuple[int, tuple[int, ...]]] = []
        liking, present = dict(tastes.liking), FALSE
        for worth in sorted({0, *liking.values()}):
            # Counting herself as an occupant worth 0 is harmless: it offers what she has.
            peers = (row[r] for b, row in enumerate(self.holds) if liking.get(b, 0) == worth)
            present = self.cnf.any_of((present, *peers))
            gains += [(v - worth, (x, present)) for v, x in company.steps() if v > worth]
        return gains

    def _in_binary(self, agent: int, tastes: _Tastes) -> None:
        cnf, question = self.cnf, self.instance.question
        value, liking = tastes.value, dict(tastes.liking)
        base = [0] * len(value) if question == "pef" else value
        sums = [
            binary.summed(
                cnf,
                [
                    binary.scaled(v),
                    *(binary.scaled(e, self.holds[b][r]) for b, e in liking.items()),
                ],
            )
            for r, v in enumerate(base)
        ]
        is_fixed = question == "prop"
        needed = binary.scaled(tastes.floor) if is_fixed else cnf.several(max(map(len, sums)))
        for r, x in self.holds[agent].items():
            binary.require_not_above(cnf, needed, sums[r], when=x)
        for r, counts in enumerate(self._may_envy(agent, value)):
            if counts == FALSE:
                continue
            swapped_out = cnf.several(max(liking.values()).bit_length())
            for b, row in enumerate(self.holds):
                binary.require_not_above(cnf, swapped_out, binary.scaled(liking.get(b, 0)), row[r])
            binary.require_not_above(
                cnf, sums[r], binary.summed(cnf, [needed, swapped_out]), counts
            )
