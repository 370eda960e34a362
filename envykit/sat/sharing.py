"""Resource sharing. Envy towards a resource depends on the sum of her externalities there, less
that of its least valued occupant, so no pair of agents appears in the encoding."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import ceil, gcd, lcm
from typing import NamedTuple

from envykit.models import Choice, SharingInstance
from envykit.sat import binary
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.encoding import Encoding, chosen, holdings
from envykit.sat.sharing_symmetry import break_symmetry
from envykit.sat.unary import Unary, bit, constant, require_sum, total, unknown

#: Beyond this, sums of unequal externalities are added in binary.
_WIDEST_UNARY_SUM = 40


class _Tastes(NamedTuple):
    """One agent's numbers, in the largest unit that makes them all whole."""

    value: list[int]
    liking: dict[int, int]
    #: What she needs in all, for prop.
    share: int


def encode_sharing(instance: SharingInstance, cap: int, explicit: bool) -> Encoding:
    encoder = _SharingEncoder(instance)
    if not explicit:
        break_symmetry(encoder.cnf, instance, encoder.holds)
    return Encoding(
        encoder.cnf,
        lambda true, rng: Choice(chosen(encoder.holds, true)),
        lambda: holdings(encoder.holds, instance.agents, "is in", instance.items),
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
    return _Tastes(value, mates, ceil(share))


class _SharingEncoder:
    def __init__(self, instance: SharingInstance) -> None:
        self.instance = instance
        self.cnf = cnf = Cnf()
        self.holds = [dict(enumerate(cnf.several(len(instance.items)))) for _ in instance.agents]
        self.sums: dict[tuple[int, tuple[tuple[int, int], ...]], Unary] = {}
        for row in self.holds:
            cnf.exactly_one(list(row.values()))
        for r, size in enumerate(instance.capacity):
            require_sum(cnf, [bit(row[r]) for row in self.holds], constant(size))
        for agent in range(len(instance.agents)):
            tastes = _tastes(instance, agent)
            is_even = len(set(tastes.liking.values())) < 2
            if is_even or _most(tastes.liking, max(instance.capacity)) <= _WIDEST_UNARY_SUM:
                self._in_unary(agent, tastes)
            else:
                self._in_binary(agent, tastes)

    def _company(self, liking: Mapping[int, int], r: int) -> Unary:
        """The sum of her externalities over the occupants of r; shared by like-minded agents."""
        key = (r, tuple(liking.items()))
        if key not in self.sums:
            terms = [bit(self.holds[b][r], worth) for b, worth in liking.items()]
            self.sums[key] = total(self.cnf, terms, _most(liking, self.instance.capacity[r]))
        return self.sums[key]

    def _may_envy(self, agent: int, value: list[int]) -> list[int]:
        """Per resource, whether a gain there counts: under pef, only from a worse resource."""
        if self.instance.question == "ef":
            return [TRUE] * len(value)
        worse, below = {}, FALSE
        for level in sorted(set(value)):
            worse[level] = below
            here = (x for r, x in self.holds[agent].items() if value[r] == level)
            below = self.cnf.any_of((below, *here))
        return [worse[level] for level in value]

    def _in_unary(self, agent: int, tastes: _Tastes) -> None:
        cnf, instance, row = self.cnf, self.instance, self.holds[agent]
        value, liking, share = tastes
        if instance.question == "prop":
            for r, x in row.items():
                cnf.add(-x, self._company(liking, r).at_least(share - value[r]))
            return
        base = value if instance.question == "ef" else [0] * len(value)
        # Each offer is a utility that a swap would give her, with the conditions for it.
        offers = [
            (base[r] + gain, counts, *conditions)
            for r, counts in enumerate(self._may_envy(agent, value))
            if counts != FALSE
            for gain, *conditions in self._gains(liking, r)
        ]
        needed = unknown(cnf, sorted({0, *(offer[0] for offer in offers)}))
        for utility, *conditions in offers:
            cnf.add(*(-x for x in conditions), needed.at_least(utility))
        for r, x in row.items():
            company, most = self._company(liking, r), _most(liking, instance.capacity[r] - 1)
            for utility, is_needed in needed.steps():
                lacking = utility - base[r]
                cnf.add(-x, -is_needed, FALSE if lacking > most else company.at_least(lacking))
                if lacking > most:
                    break

    def _gains(self, liking: Mapping[int, int], r: int) -> list[tuple[int, ...]]:
        """What the mates left after the best swap into r are worth at least, and when."""
        company, most = self._company(liking, r), _most(liking, self.instance.capacity[r] - 1)
        worths = sorted({0, *liking.values()})
        if len(worths) <= 2:
            return [(min(gain, most), reached) for gain, reached in company.steps()]
        gains: list[tuple[int, ...]] = [(0,)]
        present = FALSE
        for worth in worths:
            # Counting herself as an occupant worth 0 is harmless: it offers what she has.
            peers = (row[r] for b, row in enumerate(self.holds) if liking.get(b, 0) == worth)
            present = self.cnf.any_of((present, *peers))
            gains += [(v - worth, x, present) for v, x in company.steps() if v > worth]
        return gains

    def _in_binary(self, agent: int, tastes: _Tastes) -> None:
        cnf, question, (value, liking, share) = self.cnf, self.instance.question, tastes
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
        needed = binary.scaled(share) if question == "prop" else cnf.several(max(map(len, sums)))
        for r, x in self.holds[agent].items():
            binary.require_not_above(cnf, needed, sums[r], when=x)
        for r, counts in enumerate(() if question == "prop" else self._may_envy(agent, value)):
            swapped_out = cnf.several(max(liking.values()).bit_length())
            for b, row in enumerate(self.holds):
                binary.require_not_above(cnf, swapped_out, binary.scaled(liking.get(b, 0)), row[r])
            binary.require_not_above(
                cnf, sums[r], binary.summed(cnf, [needed, swapped_out]), counts
            )


def _most(liking: Mapping[int, int], mates: int) -> int:
    return sum(sorted(liking.values(), reverse=True)[:mates])
