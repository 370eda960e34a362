"""Which items each agent could hold in a locally envy-free allocation, to a fixed point."""

from __future__ import annotations

from envykit.problems import NetworkInstance


def live_items(instance: NetworkInstance, tolerance: int) -> list[list[int]]:
    """Per agent, best first, the items left when she may envy `tolerance` neighbours at most."""
    domains = [best_items(instance, agent, tolerance) for agent in range(len(instance.agents))]
    return _Pruning(instance, domains).to_fixed_point() if tolerance == 0 else domains


def best_items(instance: NetworkInstance, agent: int, tolerance: int) -> list[int]:
    """BEY Observation 1: what she prefers to her own item must fit on agents she does not see."""
    most_preferred = len(instance.agents) - 1 - len(instance.neighbours[agent]) + tolerance
    domain: list[int] = []
    for tier in instance.tiers[agent]:
        if len(domain) > most_preferred:
            break
        domain += tier
    return domain


class _Pruning:
    """Strikes out holdings that force envy. Sets of agents are bit masks."""

    def __init__(self, instance: NetworkInstance, domains: list[list[int]]) -> None:
        self.tiers, self.domains = instance.tiers, domains
        self.sees = [sum(1 << other for other in seen) for seen in instance.neighbours]
        #: Per item, who may still hold it.
        self.holders = [0] * len(domains)
        for agent, domain in enumerate(domains):
            for item in domain:
                self.holders[item] |= 1 << agent

    def to_fixed_point(self) -> list[list[int]]:
        while True:
            before = self.holders.copy()
            for agent in range(len(self.domains)):
                self._restrict(agent, self._items_without_envy(agent))
            if self.holders == before:
                return self.domains

    def _items_without_envy(self, agent: int) -> list[int]:
        """Her items, down to where those she prefers no longer fit on agents she does not see."""
        holders, me = self.holders, 1 << agent
        hidden = ~(self.sees[agent] | me)
        kept: list[int] = []
        hiders = passed = 0
        for tier in self.tiers[agent]:
            kept += [item for item in tier if holders[item] & me]
            can_pass = True
            for item in tier:
                if not kept:
                    # She prefers it to all she can get, so no neighbour holds it.
                    holders[item] &= hidden
                hiders |= holders[item] & hidden
                can_pass = can_pass and bool(holders[item] & hidden)
            passed += len(tier)
            if not can_pass or hiders.bit_count() < passed:
                break
        return kept

    def _restrict(self, agent: int, kept: list[int]) -> None:
        """She takes an item that only she may hold, and nobody else holds her last one."""
        holders, me = self.holders, 1 << agent
        only_hers = [item for item in kept if holders[item] == me]
        kept = only_hers[:1] or kept
        for item in set(self.domains[agent]).difference(kept):
            holders[item] &= ~me
        if len(kept) == 1:
            holders[kept[0]] = me
        self.domains[agent] = kept
