"""Which items each agent could hold in a locally envy-free allocation, to a fixed point."""

from __future__ import annotations

from envykit.problems import NetworkInstance


def live_items(instance: NetworkInstance, tolerance: int) -> list[list[int]]:
    """Per agent, best first, the items left when she may envy `tolerance` neighbours at most."""
    n = len(instance.agents)
    domains = []
    for tiers, seen in zip(instance.tiers, instance.neighbours, strict=True):
        # BEY Observation 1: what she prefers to her own item must fit on agents she does not see.
        domain: list[int] = []
        for tier in tiers:
            if len(domain) > n - 1 - len(seen) + tolerance:
                break
            domain += tier
        domains.append(domain)
    return _fixed_point(instance, domains) if tolerance == 0 else domains


def _fixed_point(instance: NetworkInstance, domains: list[list[int]]) -> list[list[int]]:
    """Sets of agents are bit masks."""
    sees = [sum(1 << other for other in seen) for seen in instance.neighbours]
    holders = [0] * len(domains)
    for agent, domain in enumerate(domains):
        for item in domain:
            holders[item] |= 1 << agent
    while True:
        before = holders.copy()
        for agent, tiers in enumerate(instance.tiers):
            me = 1 << agent
            hidden = ~(sees[agent] | me)
            kept: list[int] = []
            hiders = passed = 0
            for tier in tiers:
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
            only_hers = [item for item in kept if holders[item] == me]
            kept = only_hers[:1] or kept
            for item in set(domains[agent]).difference(kept):
                holders[item] &= ~me
            if len(kept) == 1:
                holders[kept[0]] = me
            domains[agent] = kept
        if holders == before:
            return domains
