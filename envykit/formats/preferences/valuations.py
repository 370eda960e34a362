"""JSON without a format: fairpyx's valuations, or a list of choices for each agent."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within
from envykit.formats.preferences.cells import scored_profile
from envykit.formats.preferences.profile import Profile, Ranking
from envykit.problems.validation import as_name, shown

_ENVYKIT_KEYS = frozenset(["format", "model", "agents", "items", "preferences", "vertices"])
_FAIRPYX_KEYS = ("valuations", "item_capacities", "agent_capacities")


def has_valuations(data: object) -> bool:
    """Whether it holds an object or a list for each agent, and none of envykit's own keys."""
    if isinstance(data, dict) and not _ENVYKIT_KEYS.isdisjoint(data):
        return False
    rows = data.get("valuations", data) if isinstance(data, dict) else data
    rows = list(rows.values()) if isinstance(rows, dict) else rows
    return isinstance(rows, list) and bool(rows) and all(isinstance(x, dict | list) for x in rows)


def read_valuations(data: object, layout: str | None, meaning: str | None) -> Profile:
    copies = None
    if isinstance(data, dict) and "valuations" in data:
        _require_unit_demand(data)
        copies, data = data.get("item_capacities"), data["valuations"]
    rows = _by_name(data)
    lists = {agent: row for agent, row in rows.items() if isinstance(row, list)}
    has_names = any(isinstance(x, str | list) for row in lists.values() for x in row)
    if len(lists) == len(rows) and (has_names or layout == "choices"):
        return _choices(lists)
    if len({len(row) for row in lists.values()}) > 1:
        cause = "the lists differ in length; if they name items, best first, give --format choices"
        raise InputError(cause)
    scores = {
        agent: {item: _score(x, f"{agent}.{item}") for item, x in _by_name(row).items()}
        for agent, row in rows.items()
    }
    items = list(dict.fromkeys(item for own in scores.values() for item in own))
    require_instance_within(len(rows), len(items))
    profile = scored_profile(scores, items, "valuations", meaning or "utilities", "comma", "point")
    if copies is None:
        return profile
    is_for_each = isinstance(copies, list | dict)
    return profile._replace(
        copies=_by_name(copies) if is_for_each else dict.fromkeys(items, copies)
    )


def _by_name(data: object) -> Mapping[str, object]:
    """fairpyx numbers the entries of a list from 0."""
    if isinstance(data, list):
        return {str(position): entry for position, entry in enumerate(data)}
    assert isinstance(data, dict)
    return data


def _score(value: object, place: str) -> tuple[str, str]:
    if value is None:
        return "null", place
    if not isinstance(value, int | float | Decimal):
        raise InputError(f"expected a number, found {shown(value)}", place)
    if isinstance(value, float):  # other numbers with a point are Decimals
        raise InputError(f"numbers must be finite, found {value}", place)
    return str(int(value) if isinstance(value, bool) else value), place


def _require_unit_demand(data: Mapping[str, object]) -> None:
    for key, value in data.items():
        if key not in _FAIRPYX_KEYS and value:
            raise InputError("envykit has no counterpart of this key", f"key {key!r}")
    sizes = data.get("agent_capacities")
    each = _by_name(sizes).values() if isinstance(sizes, list | dict) else [sizes or 1]
    if any(size != 1 for size in each):
        cause = "an agent holds one item; for bundles of any size delete this key and give --goods"
        raise InputError(cause, "agent_capacities")


def _choices(lists: Mapping[str, list[object]]) -> Profile:
    rankings: dict[str, Ranking] = {
        agent: [[as_name(x, agent) for x in (t if isinstance(t, list) else [t])] for t in row]
        for agent, row in lists.items()
    }
    items = list(dict.fromkeys(x for tiers in rankings.values() for tier in tiers for x in tier))
    require_instance_within(len(lists), len(items))
    return Profile(list(lists), items, rankings, "lists of choices", ["best first"])
