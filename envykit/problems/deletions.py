"""The fields of an allocation instance with one part deleted, for shrinking it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from envykit.problems.instance import Instance


def deletions(instance: Instance) -> Iterator[dict[str, Any]]:
    for agent, item in product((*instance.agents, None), (None, *instance.items)):
        yield _without(instance.fields(), agent, item)
    fields = instance.fields()
    for position in range(len(fields.get("edges", ()))):
        yield fields | {"edges": fields["edges"][:position] + fields["edges"][position + 1 :]}
    for agent, entries in fields.get("preferences", {}).items():
        yield fields | {"preferences": fields["preferences"] | {agent: entries[:-1]}}
    for table in ("values", "externalities"):
        for agent, row in fields.get(table, {}).items():
            for gone in row:
                yield fields | {table: fields[table] | {agent: _drop(row, gone)}}


def _without(fields: dict[str, Any], agent: str | None, item: str | None) -> dict[str, Any]:
    fields["agents"] = [a for a in fields["agents"] if a != agent]
    fields["items"] = [i for i in fields["items"] if i != item]
    if "edges" in fields:
        fields["edges"] = [edge for edge in fields["edges"] if agent not in edge]
    if "preferences" in fields:
        lists = _drop(fields["preferences"], agent)
        fields["preferences"] = {a: _unmentioned(entries, item) for a, entries in lists.items()}
    if "capacities" in fields:
        for table, gone in (("values", item), ("externalities", agent)):
            fields[table] = {a: _drop(row, gone) for a, row in _drop(fields[table], agent).items()}
        fields["capacities"] = _drop(fields["capacities"], item)
        if agent is not None and item is None:
            fields["capacities"][max(fields["capacities"], key=fields["capacities"].get)] -= 1
    return fields


def _unmentioned(entries: list[Any], item: str | None) -> list[Any]:
    """A ranking, or a tie within one, without the item or its (post, congestion) pairs."""
    kept = []
    for entry in entries:
        is_pair = isinstance(entry, list) and isinstance(entry[-1], int)
        if isinstance(entry, str) or is_pair:
            kept += [entry] * ((entry[0] if is_pair else entry) != item)
        elif tie := _unmentioned(entry, item):
            kept.append(tie)
    return kept


def _drop(mapping: dict[str, Any], key: str | None) -> dict[str, Any]:
    return {name: value for name, value in mapping.items() if name != key}
