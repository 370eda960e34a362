"""Resource sharing with externalities (Gan, Li, Li)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from envykit.errors import InputError
from envykit.problems.problem import Instance
from envykit.problems.validation import Names, Number, as_integer, as_number

Table = tuple[Mapping[int, Number], ...]


class SharingInstance(Instance):
    """Every resource is filled to its capacity; agents value resources and mates.

    `externalities` may be a networkx graph, whose edges count as their `weight`, or 1.
    """

    model = "sharing"
    default_question = "ef"
    #: Per resource.
    capacity: tuple[int, ...]
    #: `value[agent][resource]`, by position, with zeros left out.
    value: Table
    #: `externality[agent][mate]`, by position, with zeros left out.
    externality: Table

    def __init__(
        self,
        agents: Iterable[Any],
        items: Iterable[Any],
        capacities: Mapping[Any, Any],
        values: Mapping[Any, Any] | None = None,
        externalities: Any = None,
        *,
        question: str | None = None,
        bound: int | None = None,
    ) -> None:
        people, resources = Names(agents, "agent", "agents"), Names(items, "item", "items")
        given = {
            resource: as_integer(size, place, least=1)
            for resource, size, place in resources.entries(capacities, "capacities")
        }
        for name, resource in resources.index.items():
            if resource not in given:
                raise InputError(f"item {name!r} has no capacity", "capacities")
        if sum(given.values()) != len(people):
            raise InputError(
                f"the capacities add up to {sum(given.values())}, "
                f"but there are {len(people)} agents",
                "capacities",
            )
        if hasattr(externalities, "adjacency"):
            externalities = {
                agent: {mate: edge.get("weight", 1) for mate, edge in row.items()}
                for agent, row in externalities.adjacency()
            }
        self._set(
            agents=people.names,
            items=resources.names,
            capacity=tuple(given[resource] for resource in range(len(resources))),
            value=_read_table(values, people, resources, "values"),
            externality=_read_table(externalities, people, people, "externalities"),
        )
        for agent, name in enumerate(self.agents):
            if agent in self.externality[agent]:
                raise InputError("an agent cannot be her own mate", f"externalities.{name}.{name}")
        self._ask(question, bound)

    def _content(self) -> dict[str, Any]:
        def named(table: Table, columns: tuple[str, ...]) -> dict[str, dict[str, Number]]:
            rows = zip(self.agents, table, strict=True)
            return {agent: {columns[c]: x for c, x in row.items()} for agent, row in rows if row}

        return {
            "agents": list(self.agents),
            "items": list(self.items),
            "capacities": dict(zip(self.items, self.capacity, strict=True)),
            "values": named(self.value, self.items),
            "externalities": named(self.externality, self.agents),
        }


def _read_table(data: object, rows: Names, columns: Names, place: str) -> Table:
    table: list[dict[int, Number]] = [{} for _ in rows.names]
    for row, cells, row_place in rows.entries({} if data is None else data, place):
        numbers = [(c, as_number(x, here)) for c, x, here in columns.entries(cells, row_place)]
        table[row] = {column: number for column, number in sorted(numbers) if number}
    return tuple(table)
