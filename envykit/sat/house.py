"""House allocation: choose the occupied houses, and count identical agents and houses.

An agent has variables only for houses above her last tier. Without one she takes a leftover and
is charged as for her last tier. Occupying more than n houses never helps, so "at least n" does.
"""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from envykit.problems import Choice, HouseInstance
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.encoding import Encoding, grouped, shuffled
from envykit.sat.unary import (
    Unary,
    constant,
    require_at_least,
    require_at_most,
    require_sum,
    total,
    unknown,
)


def encode_house(instance: HouseInstance, cap: int, explicit: bool) -> Encoding:
    return _HouseEncoder(instance, cap, explicit).encoding()


class _HouseEncoder:
    """A type is a group of identical agents, and a kind a group of identical houses."""

    def __init__(self, instance: HouseInstance, cap: int, explicit: bool) -> None:
        self.instance, self.cap, self.explicit, self.cnf = instance, cap, explicit, Cnf()
        n, m = len(instance.agents), len(instance.items)
        # Where only the envy-free matter, an envious agent needs no house in the model.
        self.best_only = not explicit and (cap == 0 or instance.question == "envious")
        is_count = instance.question == "envious"
        depth = m if explicit and is_count and cap else m - n + (0 if is_count else cap)
        live = [self._live_tiers(tiers, depth) for tiers in instance.tiers]
        self.types = grouped(range(n) if explicit else live)
        # Rivals for a house become neighbours in the counters, whose parts then mean something.
        self.types.sort(key=lambda members: live[members[0]])
        places: list[list[tuple[int, int]]] = [[] for _ in range(m)]
        for t, members in enumerate(self.types):
            for level, tier in enumerate(live[members[0]]):
                for house in tier:
                    places[house].append((t, level))
        self.kinds = grouped(range(m) if explicit else map(tuple, places))
        kind_of = {house: k for k, houses in enumerate(self.kinds) for house in houses}
        #: Per type, her live tiers as kinds.
        self.tiers = [
            [sorted({kind_of[house] for house in tier}) for tier in live[members[0]]]
            for members in self.types
        ]
        self.occupied = [
            unknown(self.cnf, range(max(0, len(houses) - (m - n)), len(houses) + 1))
            for houses in self.kinds
        ]
        #: `takes[t][k]`: how many agents of type t hold a house of kind k; best kinds first.
        self.takes = [
            {
                k: unknown(self.cnf, range(min(len(members), len(self.kinds[k])) + 1))
                for tier in tiers
                for k in tier
            }
            for members, tiers in zip(self.types, self.tiers, strict=True)
        ]
        #: Per kind, the types that tie it with no other, each with "nothing better is occupied".
        self.sole_wish: list[dict[int, int]] = [{} for _ in self.kinds]

    def _live_tiers(
        self, tiers: tuple[tuple[int, ...], ...], depth: int
    ) -> tuple[tuple[int, ...], ...]:
        """At most m - n houses stay empty, so holding one with more above it means envy."""
        above = 0
        for level, tier in enumerate(tiers):
            if above > depth:
                return tiers[:level]
            above += len(tier)
        return tiers if self.explicit else tiers[:-1]

    def encoding(self) -> Encoding:
        cnf, cap = self.cnf, self.cap
        if self.best_only:
            costs = [self._envious(t) for t in range(len(self.types))]
        elif self.instance.question == "max-envy":
            costs = [unknown(cnf, range(cap + 1))]
            for t, members in enumerate(self.types):
                self._charge_envy(t, {len(members): costs[0]})
        else:
            most = min(cap, 1 if self.instance.question == "envious" else len(self.instance.agents))
            costs = []
            for t, members in enumerate(self.types):
                # The i-th best placed member envies no more than the ones after her.
                shares = {
                    i: unknown(cnf, range(min(most, cap // (len(members) - i + 1)) + 1))
                    for i in range(1, len(members) + 1)
                }
                self._charge_envy(t, shares)
                costs += shares.values()
        self._fill_houses()
        cost = total(cnf, costs, cap + 1, down=False)
        return Encoding(cnf, self._decode, self._meanings, [cost], self._holds())

    def _holds(self) -> list[dict[int, int]]:
        """Where each type is one agent and each kind one house, its count says who holds what."""
        rows = sorted(zip(self.types, self.takes, strict=True)) if self.explicit else ()
        return [{house: number.at_least(1) for house, number in takes.items()} for _, takes in rows]

    def _envious(self, t: int) -> Unary:
        """Members are envy-free in their best occupied tier, or if only the last is occupied."""
        cnf, size, takes = self.cnf, len(self.types[t]), self.takes[t]
        envious = unknown(cnf, range(min(size, self.cap) + 1))
        seen = FALSE
        for tier in self.tiers[t]:
            for k in tier:
                cnf.add(-seen, takes[k].at_most(0))
            before, seen = seen, cnf.any_of([seen, *(self.occupied[k].at_least(1) for k in tier)])
            if size == 1:
                cnf.add(before, -seen, envious.at_least(1), *(takes[k].at_least(1) for k in tier))
            if len(tier) == 1:
                self.sole_wish[tier[0]][t] = -before
        require_at_least(cnf, [envious, *takes.values()], size, when=seen)
        return envious

    def _charge_envy(self, t: int, shares: dict[int, Unary]) -> None:
        """`shares[i]` is at least the envy of the type's i-th best placed member."""
        cnf, size, takes = self.cnf, len(self.types[t]), self.takes[t]
        top = (
            1
            if self.instance.question == "envious"
            else max(s.values[-1] for s in shares.values()) + 1
        )
        above = served = constant(0)
        for tier in self.tiers[t]:
            above = total(cnf, [above, *(self.occupied[k] for k in tier)], top, down=False)
            if size == 1:
                got = cnf.any_of([served.at_least(1), *(takes[k].at_least(1) for k in tier)])
                served = Unary((0, 1), (TRUE, got))
            else:
                served = total(cnf, [served, *(takes[k] for k in tier)], size, up=False)
            for i, share in shares.items():
                for count, reached in above.steps():
                    cnf.add(-reached, served.at_least(i), share.at_least(min(count, top)))
        live = sum(len(self.kinds[k]) for k in takes)
        if live - len(self.instance.items) + len(self.instance.agents) >= top > self.cap:
            cnf.add(served.at_least(size))

    def _fill_houses(self) -> None:
        cnf = self.cnf
        takers: list[dict[int, Unary]] = [{} for _ in self.kinds]
        for t, takes in enumerate(self.takes):
            for k, number in takes.items():
                takers[k][t] = number
            if self.explicit:
                require_sum(cnf, list(takes.values()), constant(1))
        for k, occupied in enumerate(self.occupied):
            if self.explicit:
                require_sum(cnf, list(takers[k].values()), occupied)
            elif len(self.kinds[k]) > 1:
                require_at_most(cnf, list(takers[k].values()), occupied)
            else:
                self._give_once(k, {t: number.at_least(1) for t, number in takers[k].items()})
        require_at_least(cnf, self.occupied, len(self.instance.agents))

    def _give_once(self, k: int, takers: dict[int, int]) -> None:
        """A house may as well go to the first type that can be envy-free with no other house."""
        cnf, is_occupied, wishes = self.cnf, self.occupied[k].at_least(1), self.sole_wish[k]
        others = [x for t, x in takers.items() if t not in wishes]
        given = cnf.prefixes([*([takers[t]] for t in wishes), others])
        for is_best, taken in zip(wishes.values(), given, strict=False):
            cnf.add(-is_occupied, -is_best, taken)
        cnf.add(-given[-1], is_occupied)

    def _decode(self, true: set[int], rng: Random | None) -> Choice:
        pools = [
            shuffled(houses, rng)[: occupied.read(true)]
            for houses, occupied in zip(self.kinds, self.occupied, strict=True)
        ]
        held: dict[int, int] = {}
        for members, takes in zip(self.types, self.takes, strict=True):
            kinds = (k for k, number in takes.items() for _ in range(number.read(true)))
            for agent, k in zip(shuffled(members, rng), kinds, strict=False):
                held[agent] = pools[k].pop()
        leftovers = shuffled((house for pool in pools for house in pool), rng)
        everyone = range(len(self.instance.agents))
        return Choice([held[a] if a in held else leftovers.pop() for a in everyone])

    def _meanings(self) -> Iterator[tuple[int, str]]:
        kinds = [", ".join(self.instance.items[h] for h in houses) for houses in self.kinds]
        for houses, occupied in zip(kinds, () if self.explicit else self.occupied, strict=False):
            for count, x in list(occupied.steps())[1:]:
                yield x, f"at least {count} of {{{houses}}} occupied"
        for members, takes in zip(self.types, self.takes, strict=True):
            who = ", ".join(self.instance.agents[a] for a in members)
            for k, number in takes.items():
                for count, x in enumerate(number.literals[1:], 1):
                    several = f"at least {count} of {{{who}}} hold one of {{{kinds[k]}}}"
                    yield x, f"{who} holds {kinds[k]}" if self.explicit else several
