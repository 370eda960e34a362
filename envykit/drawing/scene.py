"""What a picture shows, before anything has a position."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

#: Names a node or a group. An agent's or a vertex's key is its name.
Key = Hashable
Look = Literal["plain", "item", "chosen", "envious", "blamed", "second", "third", "bare"]
Stroke = Literal["faint", "dashed", "bold", "bundle", "envy"]


class Node(NamedTuple):
    name: str
    details: tuple[str, ...] = ()
    look: Look = "plain"
    group: Key | None = None


class Link(NamedTuple):
    tail: Key
    head: Key
    stroke: Stroke = "faint"
    is_arrow: bool = False
    label: str = ""


@dataclass
class Scene:
    title: str = ""
    legend: list[str] = field(default_factory=list)
    nodes: dict[Key, Node] = field(default_factory=dict)
    #: Each group's heading. A group is drawn as a frame, even when it is empty.
    groups: dict[Key, str] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    #: If not empty, these nodes stand in a column to the right of all the others.
    right: list[Key] = field(default_factory=list)
    #: Whether the groups stand in rows in their own order, rather than near those they link to.
    keeps_order: bool = False

    @property
    def envy(self) -> list[tuple[Key, Key]]:
        return [(link.tail, link.head) for link in self.links if link.stroke == "envy"]
