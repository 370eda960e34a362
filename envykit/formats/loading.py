"""From files to an instance."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from envykit.errors import InputError, about
from envykit.formats import graphs, joining
from envykit.formats.detection import detect
from envykit.formats.dimacs import read_dimacs
from envykit.formats.edge_list import read_edges
from envykit.formats.graph6 import read_graph6
from envykit.formats.graphml import read_graphml
from envykit.formats.json_format import read_json
from envykit.formats.options import Options
from envykit.formats.preflib import read_preflib
from envykit.formats.rows import read_sheet
from envykit.formats.table import Table, preferences_in, read_table
from envykit.formats.text import read_text
from envykit.problems import Graph, HouseInstance, NetworkInstance, Problem, SharingInstance


def load_with(path: str, options: Options, wants_graph: bool | None = None) -> Problem:
    """`wants_graph` tells an edge list from a table, where the caller knows which it needs."""
    loader = _Loader(options)
    with about(path):
        problem = loader.problem(path, wants_graph)
    return problem.noting(*loader.notes)


class _Loader:
    def __init__(self, options: Options) -> None:
        self.options, self.notes = options, list[str]()

    def problem(self, path: str, wants_graph: bool | None) -> Problem:
        options = self.options
        text, notes = read_text(path, options.encoding)
        self.notes += notes
        expected = {True: "edges", False: "table", None: None}[wants_graph]
        kind = options.format or detect(text, path, "table" if options.wants_table else expected)
        if kind == "table":
            sheet = read_sheet(text, options.delimiter, options.skip_rows)
            return self._from_table(read_table(sheet, options))
        if options.capacities is not None:
            raise InputError(f"it needs a table of values, and this file is {kind}", "--capacities")
        if kind == "preflib":
            return self._ranked(*read_preflib(text))
        content = self._parsed(kind, text, options.skip_rows, "--skip-rows", options.delimiter)
        if isinstance(content, NetworkInstance) and options.directed not in (
            None,
            content.directed,
        ):
            raise InputError("a network instance says this itself; edit the file", "directed")
        if options.network is None:
            is_graph = isinstance(content, graphs.GraphFile)
            return graphs.as_source(content, options.directed) if is_graph else content
        if not isinstance(content, HouseInstance):
            raise InputError("it needs a table, PrefLib or a house instance", "--network")
        return self._ranked(**content.replace(question=None, bound=None).fields())

    def _parsed(
        self, kind: str, text: str, skip_rows: int | None, flag: str, delimiter: str | None = None
    ) -> Any:
        if kind == "edges":
            return graphs.require_simple(read_edges(text, delimiter, skip_rows, flag))
        if kind == "json":
            return read_json(text, self.options.classes)
        content = _READERS[kind](text)
        return graphs.require_simple(content) if isinstance(content, graphs.GraphFile) else content

    def _from_table(self, table: Table) -> Problem:
        options = self.options
        if options.capacities is None:
            preferences, notes = preferences_in(table, options.cells)
            self.notes += notes
            return self._ranked(table.agents, table.items, preferences)
        if joining.is_file_name(options.capacities):
            with self._companion(options.capacities) as text:
                sizes: Any = joining.read_capacities(text, table.items)
        else:
            sizes = joining.listed_capacities(options.capacities, table.items)
        liking = None
        if options.friends is not None:
            with self._graph(options.friends, table.agents) as graph:
                liking = joining.externalities(graph, options.decimal)
            if graph.may_hide_weights:
                self.notes.append("a friendship with nothing called weight counts as 1")
        values = dict(zip(table.agents, table.cells, strict=True))
        return SharingInstance(table.agents, table.items, sizes, values, liking)

    def _ranked(
        self, agents: list[str], items: list[str], preferences: Any, unlisted: str = "tied"
    ) -> Problem:
        if self.options.network is None:
            return HouseInstance(agents, items, preferences, unlisted=unlisted)
        with self._graph(self.options.network, agents) as graph:
            edges = [(link.tail, link.head) for link in graph.links]
        return NetworkInstance(
            agents, items, preferences, edges, directed=graph.directed, unlisted=unlisted
        )

    @contextmanager
    def _companion(self, path: Any) -> Iterator[str]:
        """The text of a second file, which errors in the block are about."""
        with about(os.fspath(path)):
            text, notes = read_text(os.fspath(path), self.options.encoding)
            self.notes += (f"{os.fspath(path)}: {note}" for note in notes)
            yield text

    @contextmanager
    def _graph(self, source: Any, agents: list[str]) -> Iterator[graphs.GraphFile]:
        """A file's or networkx's graph over the agents."""
        if hasattr(source, "is_directed"):
            yield self._over(agents, graphs.from_networkx(source))
            return
        with self._companion(source) as text:
            kind = detect(text, os.fspath(source), "edges")
            skip_rows = self.options.network_skip_rows
            graph = (
                None
                if kind == "preflib"
                else self._parsed(kind, text, skip_rows, "--network-skip-rows")
            )
            if isinstance(graph, Graph):
                graph = graphs.from_source(graph)
            if not isinstance(graph, graphs.GraphFile):
                raise InputError("expected a graph: an edge list, GraphML, graph6, DIMACS or JSON")
            yield self._over(agents, graph)

    def _over(self, agents: list[str], graph: graphs.GraphFile) -> graphs.GraphFile:
        links, notes = joining.links_between(agents, graph)
        self.notes += notes
        directed = graph.directed if self.options.directed is None else self.options.directed
        return graph._replace(links=links, directed=directed)


_READERS: dict[str, Any] = {
    "dimacs": read_dimacs,
    "graphml": read_graphml,
    "graph6": read_graph6,
}
