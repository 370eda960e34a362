"""GraphML, read with expat: networkx gives no line numbers, and invents undeclared nodes."""

from __future__ import annotations

import re
from xml.parsers import expat

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import GraphFile, Link, by_aliases, distinct_labels
from envykit.formats.limits import require_within
from envykit.formats.rows import tidy

_WITH_TEXT = ("data", "default", "drawn label")
_LABELS = ("@name-data", "@label-data", "@shared name-data", "@drawn-label")
_CUT_SHORT = ("no element found", "unclosed token")


def read_graphml(text: str) -> GraphFile:
    reader = _Reader(text.count("\n", 0, len(text) - len(text.lstrip())))
    try:
        reader.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        cause = "the file ends too early; is it truncated?" if cause in _CUT_SHORT else cause
        raise InputError(f"bad XML: {cause}", reader.place) from None
    return reader.graph()


class _Reader:
    def __init__(self, lines_above: int) -> None:
        self.lines_above = lines_above
        self.parser = parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.EntityDeclHandler = self._refuse_entity
        #: The open elements, each with its attributes and what its `data` children said.
        self.open: list[tuple[str, dict[str, str]]] = []
        self.text: list[str] = []
        #: From a key's id to the name of its attribute.
        self.keys: dict[str, str] = {}
        self.default_weight: str | None = None
        self.lends_edges_data = False
        self.edge_default: str | None = None
        self.nodes: dict[str, dict[str, str]] = {}
        self.edges: list[dict[str, str]] = []

    @property
    def place(self) -> str:
        return f"line {self.parser.CurrentLineNumber + self.lines_above}"

    def _refuse_entity(self, *declaration: object) -> None:
        raise InputError("XML entities are not read", self.place)

    def _needed(self, attributes: dict[str, str], tag: str, key: str) -> str:
        if not attributes.get(key):
            raise InputError(f"<{tag}> has no {key}", self.place)
        return attributes[key]

    def _start(self, name: str, written: dict[str, str]) -> None:
        tag = name.rpartition(":")[2].lower()
        attributes = {key.lower(): tidy(value) for key, value in written.items()}
        attributes["@place"] = self.place
        if not self.open and tag != "graphml":
            raise InputError(f"expected <graphml>, found <{name}>", self.place)
        if any(outer in ("data", "default") for outer, _ in self.open):
            # An editor's own markup may reuse GraphML's tags. Only yEd's label is of use.
            tag = "drawn label" if tag == "nodelabel" else "foreign"
        self.open.append((tag, attributes))
        require_within("levels of nesting", len(self.open), self.place)
        if tag in _WITH_TEXT:
            self.text = []
        elif tag == "key":
            identity = self._needed(attributes, tag, "id")
            self.keys[identity] = attributes.get("attr.name", identity).lower()
        elif tag == "hyperedge" or (tag == "graph" and self.edge_default is not None):
            raise InputError("hyperedges, and more than one graph, are not read", self.place)
        elif tag == "graph":
            self.edge_default = attributes.get("edgedefault", "undirected").lower()
        elif tag == "node":
            if (
                self.nodes.setdefault(self._needed(attributes, tag, "id"), attributes)
                is not attributes
            ):
                raise InputError(f"vertex {attributes['id']!r} is repeated", self.place)
        elif tag == "edge":
            for end in ("source", "target"):
                self._needed(attributes, tag, end)
            self.edges.append(attributes)

    def _characters(self, text: str) -> None:
        if self.open and self.open[-1][0] in _WITH_TEXT:
            self.text.append(text)

    def _end(self, name: str) -> None:
        tag, attributes = self.open.pop()
        if tag == "drawn label":
            label = " ".join("".join(self.text).split())
            node = next((held for outer, held in reversed(self.open) if outer == "node"), {})
            node["@drawn-label"] = node.get("@drawn-label") or label
        elif tag in ("data", "default"):
            owner, value = self.open[-1][1], tidy("".join(self.text))
            meaning = self.keys.get(attributes.get("key", owner.get("id", "")))
            if tag == "data":
                owner[f"@{meaning}-data"] = value
            elif owner.get("for", "all").lower() in ("edge", "all"):
                self.lends_edges_data = True
                if meaning == "weight":
                    self.default_weight = value

    def graph(self) -> GraphFile:
        if self.edge_default is None:
            raise InputError("there is no <graph>", self.place)
        links, kinds, may_hide_weights = [], set(), False
        for edge in self.edges:
            place = edge["@place"]
            for end in (edge["source"], edge["target"]):
                if end not in self.nodes:
                    raise InputError(f"unknown vertex {end!r}", place)
            stated = edge.get("directed", str(self.edge_default == "directed"))
            kinds.add(stated.lower() in ("true", "1"))
            if len(kinds) > 1:
                raise InputError("the graph mixes directed and undirected edges", place)
            weight = edge.get("@weight-data", self.default_weight)
            links.append(Link(edge["source"], edge["target"], place, weight))
            has_data = self.lends_edges_data or any(key.endswith("-data") for key in edge)
            may_hide_weights |= has_data and weight is None
        graph = GraphFile(
            {identity: node["@place"] for identity, node in self.nodes.items()},
            links,
            "GraphML",
            directed=kinds == {True},
            may_hide_weights=may_hide_weights,
            aliases=self._labels(),
        )
        return by_aliases(graph) if self._has_made_up_ids() else graph

    def _labels(self) -> dict[str, str]:
        for key in _LABELS:
            if labels := distinct_labels(
                {name: node.get(key) for name, node in self.nodes.items()}
            ):
                return labels
        return {}

    def _has_made_up_ids(self) -> bool:
        """igraph and yEd write the ids n0, n1, ..., and Cytoscape its own serial numbers."""
        is_cytoscape = not {"suid", "shared name"}.isdisjoint(self.keys.values())
        return all(re.fullmatch(r"n?[0-9]+" if is_cytoscape else r"n[0-9]+", x) for x in self.nodes)
