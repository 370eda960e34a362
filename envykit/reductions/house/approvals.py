"""What the reductions to binary house allocation share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from envykit.problems import HouseInstance, Solution
from envykit.reductions.base import gadget


def with_dummies(
    approved: Mapping[str, list[str]],
    houses: Iterable[str],
    dummies: int,
    question: str,
    bound: int,
) -> HouseInstance:
    items = [*houses, *(gadget("dummy", i) for i in range(dummies))]
    preferences = {agent: [wanted] for agent, wanted in approved.items()}
    return HouseInstance(list(approved), items, preferences, question=question, bound=bound)


def rest_on_dummies(agents: Iterable[str], given: Mapping[str, str]) -> dict[str, str]:
    rest = (agent for agent in agents if agent not in given)
    return {**given, **{agent: gadget("dummy", i) for i, agent in enumerate(rest)}}


def occupied(solution: Solution) -> set[str]:
    return set((solution.allocation or {}).values())


def too_many_approvals(
    target: HouseInstance, *, by_agent: int | None = None, of_house: int | None = None
) -> str | None:
    if any(len(tiers) > 1 for tiers in target.listed):
        return "the preferences are not binary"
    approved = [tier for tiers in target.listed for tier in tiers]
    if by_agent is not None and any(len(tier) > by_agent for tier in approved):
        return f"an agent approves more than {by_agent} houses"
    fans = Counter(house for tier in approved for house in tier)
    if of_house is not None and any(count > of_house for count in fans.values()):
        return f"a house is approved by more than {of_house} agents"
    return None
