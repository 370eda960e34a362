"""Envy along the edges of a network (Beynier and others)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import count, islice
from typing import Any

from envykit.errors import InputError
from envykit.problems.ranked import RankedInstance, complete_tiers
from envykit.problems.validation import Names, shown


class NetworkInstance(RankedInstance):
    """As many items as agents; an agent can envy only her neighbours.

    `edges` is a list of pairs of agents, or a networkx graph. Too few items are padded with
    items that everyone ranks last, tied with each other.
    """

    model = "network"
    default_question = "lef"
    directed: bool
    #: The edges as pairs of agents' positions, each once.
    links: tuple[tuple[int, int], ...]

    def __init__(
        self,
        agents: Iterable[Any],
        items: Iterable[Any],
        preferences: Mapping[Any, Any],
        edges: Any,
        *,
        directed: bool = False,
        unlisted: str = "tied",
        question: str | None = None,
        bound: int | None = None,
    ) -> None:
        people, objects = Names(agents, "agent", "agents"), Names(items, "item", "items")
        if len(objects) > len(people):
            raise InputError(
                f"{len(objects)} items but only {len(people)} agents; "
                "a network instance has as many items as agents",
                "items",
            )
        if not isinstance(directed, bool):
            raise InputError(f"expected true or false, found {shown(directed)}", "directed")
        if hasattr(edges, "is_directed"):
            directed, edges = directed or edges.is_directed(), list(edges.edges())
        self._rank(people, objects, preferences, unlisted)
        self._set(directed=directed, links=people.edges(edges, "edges", directed=directed))
        if len(objects) < len(people):
            self._pad(objects)
        self._ask(question, bound)

    def _pad(self, objects: Names) -> None:
        real, n = len(objects), len(self.agents)
        fresh = (name for i in count(1) if (name := f"nothing-{i}") not in objects.index)
        alone, last = [(item,) for item in range(real)], tuple(range(real, n))
        self._set(
            items=(*self.items, *islice(fresh, n - real)),
            listed=tuple((*complete_tiers(t, alone, self.unlisted), last) for t in self.listed),
            unlisted="tied",
            notes=(
                f"{n} agents but {real} items: padded with {n - real} that everyone ranks last",
            ),
        )

    @cached_property
    def neighbours(self) -> tuple[tuple[int, ...], ...]:
        """Per agent, the agents whom she can envy."""
        seen: list[list[int]] = [[] for _ in self.agents]
        for u, v in self.links:
            seen[u].append(v)
            if not self.directed:
                seen[v].append(u)
        return tuple(tuple(sorted(row)) for row in seen)

    def _require_answerable(self) -> None:
        if self.question == "envy-degree" and not self.is_strict:
            agent = next(a for a, tiers in enumerate(self.tiers) if len(tiers) < len(self.items))
            x, y = next(tier for tier in self.tiers[agent] if len(tier) > 1)[:2]
            raise InputError(
                f"envy-degree needs strict rankings, but {self.items[x]} and {self.items[y]} tie",
                f"preferences.{self.agents[agent]}",
            )

    def _content(self) -> dict[str, Any]:
        edges = [[self.agents[u], self.agents[v]] for u, v in self.links]
        return super()._content() | {"edges": edges} | ({"directed": True} if self.directed else {})
