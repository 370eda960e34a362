"""Instances that come in several files: preferences with a network, or values with friends."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import GraphFile, Link, by_aliases
from envykit.formats.limits import require_within
from envykit.formats.numerals import decimal_mark, is_numeral, read_number
from envykit.formats.rows import read_sheet, tidy
from envykit.formats.text import Text, whole_number
from envykit.problems.validation import Number, as_integer, as_number, suggestion

_INLINE = re.compile(r"[-0-9., ]+|[^=]+=.*", re.DOTALL)


def links_between(agents: Sequence[str], graph: GraphFile) -> tuple[list[Link], tuple[str, ...]]:
    """The graph's links in the agents' names, and any note on how they were matched."""
    named = {tidy(agent): agent for agent in agents} | {agent: agent for agent in agents}
    if not graph.vertices.keys() <= named.keys() and set(graph.aliases.values()) <= named.keys():
        graph = by_aliases(graph)
    stranger = next((vertex for vertex in graph.vertices if vertex not in named), None)
    notes: tuple[str, ...] = ()
    if graph.is_numbered and len(graph.vertices) != len(agents):
        cause = f"the graph has {len(graph.vertices)} vertices, but there are {len(agents)} agents"
        raise InputError(cause, next(iter(graph.vertices.values()), "header"))
    if stranger is not None and graph.is_numbered:
        named = dict(zip(graph.vertices, agents, strict=True))
        notes = ("the graph's numbered vertices stand for the agents in their order",)
    elif stranger is not None:
        cause = f"unknown agent {stranger!r}{suggestion(stranger, agents)}"
        if stranger == "0" and "1" in named:
            cause += "; the agents are numbered from 1"
        elif graph.vertices[stranger] == "line 1":
            cause += "; if this row is a header, give --network-skip-rows 1"
        raise InputError(cause, graph.vertices[stranger])
    return [
        link._replace(tail=named[link.tail], head=named[link.head]) for link in graph.links
    ], notes


def externalities(graph: GraphFile, decimal: str | None) -> dict[str, dict[str, Number]]:
    """An edge counts as its weight, or 1."""
    links, directed = graph.links, graph.directed
    require_within("externalities", len(links) * (1 if directed else 2))
    written = ((link.weight, link.place) for link in links if isinstance(link.weight, str))
    mark = decimal_mark(written, graph.delimiter, decimal)
    liking: dict[str, dict[str, Number]] = {}
    for tail, head, place, weight in links:
        if isinstance(weight, str):
            worth = read_number(weight, place, mark)
        else:
            worth = as_number(1 if weight is None else weight, place)
        for agent, mate in [(tail, head)] if directed else [(tail, head), (head, tail)]:
            if liking.setdefault(agent, {}).setdefault(mate, worth) != worth:
                hint = "" if directed else "; if each is one agent's view, give --directed"
                raise InputError(f"{tail!r} and {head!r} have two different weights{hint}", place)
    return liking


def is_file_name(capacities: object) -> bool:
    if isinstance(capacities, str):
        return not _INLINE.fullmatch(capacities) or (
            "=" in capacities and os.path.isfile(capacities)
        )
    return isinstance(capacities, os.PathLike)


def listed_capacities(given: Any, items: Sequence[str], place: str) -> Mapping[Any, Any]:
    """One size for all, a size for each in order, or sizes by name; as text or as Python values."""
    if isinstance(given, str):
        parts = [part for part in given.split(",") if part.strip()]
        if "=" in given:
            return _by_name([(*part.rpartition("=")[::2], place) for part in parts], items)
        given = [whole_number(part, place) for part in parts]
    if isinstance(given, Mapping):
        return given
    sizes = list(given) if isinstance(given, Sequence) else [given]
    if len(sizes) not in (1, len(items)):
        raise InputError(f"{len(sizes)} {place[2:]} for {len(items)} resources", place)
    return dict(zip(items, sizes * len(items), strict=False))


def read_capacities(text: Text, items: Sequence[str]) -> dict[str, int]:
    """Rows of a resource and its capacity, below any title or header."""
    rows, known = read_sheet(text.content, text.delimiter).rows, set(items)
    is_data = (len(r.cells) > 1 and (set(r.cells) & known or is_numeral(r.cells[1])) for r in rows)
    entries = []
    for row in rows[next((r for r, found in enumerate(is_data) if found), 0) :]:
        if len(row.cells) != 2:
            raise InputError("expected a resource and its capacity", row.place)
        name, size = row.cells
        is_reversed = name not in known and size in known
        entries.append((size, name, row.place) if is_reversed else (name, size, row.place))
    return _by_name(entries, items)


def _by_name(entries: Sequence[tuple[str, ...]], items: Sequence[str]) -> dict[str, int]:
    sizes: dict[str, int] = {}
    known = set(items)
    for written, size, place in entries:
        name = tidy(written)
        if name not in known:
            raise InputError(f"unknown resource {name!r}{suggestion(name, items)}", place)
        if name in sizes:
            raise InputError(f"resource {name!r} is repeated", place)
        number = read_number(size.strip(), place, "," if "," in size else ".")
        sizes[name] = as_integer(number, place, least=1)
    return sizes
