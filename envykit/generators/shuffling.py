"""Fresh names in a random order, so that an instance does not show how it was made."""

from __future__ import annotations

from collections.abc import Mapping
from random import Random
from typing import Any

from envykit.problems import Instance, Solution
from envykit.problems.ranked import RankedInstance
from envykit.problems.sampling import names


def shuffled(
    instance: Instance, rng: Random, solution: Solution | None = None
) -> tuple[Instance, Solution | None]:
    """An isomorphic instance, and `solution` in its names."""
    agents, items = names("a", len(instance.agents)), names("o", len(instance.items))
    agent = dict(zip(rng.sample(instance.agents, len(agents)), agents, strict=True))
    item = dict(zip(rng.sample(instance.items, len(items)), items, strict=True))
    data = instance.fields() | {"agents": agents, "items": items}
    if isinstance(instance, RankedInstance) and instance.unlisted == "in-order":
        # The order of the items is about to change, so the rankings must be written out.
        data["unlisted"] = "tied"
        data["preferences"] = {
            name: [[instance.items[o] for o in tier] for tier in tiers]
            for name, tiers in zip(instance.agents, instance.tiers, strict=True)
        }
    if "preferences" in data:
        data["preferences"] = {agent[a]: renamed(p, item) for a, p in data["preferences"].items()}
    if "edges" in data:
        edges = renamed(data["edges"], agent)
        data["edges"] = sorted(edges if data.get("directed") else map(sorted, edges))
    if "capacities" in data:
        data["capacities"] = {item[r]: size for r, size in data["capacities"].items()}
        for key, column in (("values", item), ("externalities", agent)):
            rows = data[key].items()
            data[key] = {agent[a]: {column[c]: x for c, x in row.items()} for a, row in rows}
    if solution is not None:
        solution = Solution(
            solution.allocation and {agent[a]: item[o] for a, o in solution.allocation.items()},
            solution.placement and {agent[a]: agent[v] for a, v in solution.placement.items()},
        )
    return type(instance)(**data), solution


def renamed(nested: Any, new_names: Mapping[str, str]) -> Any:
    """Nested lists, with every name that has a new one replaced."""
    if isinstance(nested, list):
        return [renamed(part, new_names) for part in nested]
    return new_names.get(nested, nested)
