"""Envy on a network, with each agent's rank order-encoded: an arc costs n clauses, not n^2/2."""

from __future__ import annotations

from collections.abc import Iterator

from envykit.problems import Choice, NetworkInstance
from envykit.sat.cnf import FALSE, TRUE, Cnf
from envykit.sat.encoding import Encoding, chosen, holdings
from envykit.sat.network_domains import live_items
from envykit.sat.unary import Unary, bit, require_at_most, total, unknown


def encode_network(instance: NetworkInstance, cap: int, explicit: bool) -> Encoding:
    """Always explicit: no solution is dropped."""
    return _NetworkEncoder(instance, cap).encoding()


class _NetworkEncoder:
    def __init__(self, instance: NetworkInstance, cap: int) -> None:
        self.instance, self.cap = instance, cap
        self.cnf = cnf = Cnf()
        n = len(instance.agents)
        domains = live_items(instance, n if cap and instance.question == "envious" else cap)
        self.holds = [
            dict(zip(domain, cnf.several(len(domain)), strict=True)) for domain in domains
        ]
        self.holders: list[dict[int, int]] = [{} for _ in range(n)]
        for agent, row in enumerate(self.holds):
            for item, x in row.items():
                self.holders[item][agent] = x
        for column in self.holders:
            cnf.exactly_one(list(column.values()))
        #: `within[a][r]`: she holds an item of rank r or better. Ends where that is certain.
        self.within = [self._order_encode(agent) for agent in range(n)]

    def _order_encode(self, agent: int) -> list[int]:
        rank, row = self.instance.ranks[agent], self.holds[agent]
        levels: list[list[int]] = [[] for _ in range(max((rank[o] for o in row), default=0) + 1)]
        for item, x in row.items():
            levels[rank[item]].append(x)
        *within, certain = self.cnf.prefixes(levels)
        self.cnf.add(certain)
        return within

    def _tempting(self, agent: int) -> Iterator[tuple[int, int]]:
        """The items that she might envy, each with "she holds one at least as good"."""
        for tier, content in zip(self.instance.tiers[agent], self.within[agent], strict=False):
            for item in tier:
                yield item, content

    def encoding(self) -> Encoding:
        instance, cnf, cap = self.instance, self.cnf, self.cap
        everyone = range(len(instance.agents))
        if cap == 0 or instance.question == "envious":
            envious = [cnf.new() if cap and instance.neighbours[a] else FALSE for a in everyone]
            self._forbid_envy(envious)
            cost = total(cnf, (bit(x) for x in envious if x != FALSE), cap + 1, down=False)
        elif instance.question == "max-envy":
            cost = unknown(cnf, range(cap + 1))
            for a in everyone:
                require_at_most(cnf, [self._envies(a, b) for b in instance.neighbours[a]], cost)
        else:
            gaps = [self._rank_gap(a, b) for a in everyone for b in instance.neighbours[a]]
            cost = total(cnf, gaps, cap + 1, down=False)
        return Encoding(
            cnf,
            lambda true, rng: Choice(chosen(self.holds, true)),
            lambda: holdings(self.holds, instance.agents, "holds", instance.items),
            [cost],
            self.holds,
        )

    def _forbid_envy(self, excused: list[int]) -> None:
        cnf = self.cnf
        circles = [frozenset((a, *seen)) for a, seen in enumerate(self.instance.neighbours)]
        sharers: dict[frozenset[int], int] = {}
        for circle in circles:
            sharers[circle] = sharers.get(circle, 0) + 1
        # Agents with one closed neighbourhood, as in a clique, share "one of us holds the item".
        shared: dict[frozenset[int], dict[int, int]] = {c: {} for c in sharers}
        for agent, circle in enumerate(circles):
            excuse, inside = excused[agent], shared[circle]
            is_shared = sharers[circle] > 2
            for item, content in self._tempting(agent):
                column = self.holders[item]
                if is_shared:
                    if item not in inside:
                        near = [x for b, x in column.items() if b in circle]
                        inside[item] = TRUE if len(near) == len(column) else cnf.any_of(near)
                    cnf.add(-inside[item], content, excuse)
                    continue
                near = [x for b, x in column.items() if b in circle and b != agent]
                if len(near) > 3 * (len(column) - len(near)):
                    # Somebody holds it, so in a dense network say who may, not who may not.
                    cnf.add(content, excuse, *(x for b, x in column.items() if b not in circle))
                elif excuse == FALSE:
                    cnf.clauses += [(-x, content) for x in near]
                else:
                    cnf.clauses += [(-x, content, excuse) for x in near]

    def _envies(self, agent: int, other: int) -> Unary:
        envies, theirs = self.cnf.new(), self.holds[other]
        for item, content in self._tempting(agent):
            self.cnf.add(-theirs.get(item, FALSE), content, envies)
        return bit(envies)

    def _rank_gap(self, agent: int, other: int) -> Unary:
        """Rankings are strict here, so an item's place in `_tempting` is its rank."""
        within, theirs = self.within[agent], self.holds[other]
        gap = unknown(self.cnf, range(min(self.cap, len(within)) + 1))
        for rank, (item, _) in enumerate(self._tempting(agent)):
            if item in theirs:
                for size, content in enumerate(within[rank : rank + self.cap + 1], 1):
                    self.cnf.add(-theirs[item], content, gap.at_least(size))
        return gap
