"""From a file's text to what it holds, by handing it to the reader of its format."""

from __future__ import annotations

from collections.abc import Callable, Collection

from envykit.errors import InputError
from envykit.formats.detection import GRAPH_ROWS, PREFERENCE_ROWS, Wanted, detect, extension_of
from envykit.formats.graphs import libraries
from envykit.formats.graphs.dimacs import read_dimacs
from envykit.formats.graphs.graph6 import read_graph6
from envykit.formats.graphs.graph_file import GraphFile, from_source
from envykit.formats.graphs.graphml import read_graphml
from envykit.formats.graphs.layout import Hints, read_graph_rows
from envykit.formats.graphs.pajek import read_pajek
from envykit.formats.json_format import from_json, parse_json, require_object
from envykit.formats.options import GRAPH_LAYOUTS, PREFERENCE_LAYOUTS, Options
from envykit.formats.preferences.copies import with_stand_ins
from envykit.formats.preferences.layout import read_preference_rows
from envykit.formats.preferences.preflib import read_preflib
from envykit.formats.preferences.profile import Profile
from envykit.formats.preferences.valuations import has_valuations, read_valuations
from envykit.formats.text import Text
from envykit.problems import Graph, Problem

#: Only graph6 and sparse6 files have several graphs.
Content = Problem | Profile | GraphFile | list[GraphFile]

_READERS: dict[str, Callable[[str], Content]] = {
    "preflib": read_preflib,
    "dimacs": read_dimacs,
    "graphml": read_graphml,
    "graph6": read_graph6,
    "pajek": read_pajek,
    "gml": libraries.read_gml,
    "gexf": libraries.read_gexf,
    "matrix-market": libraries.read_matrix_market,
}


def main_content(text: Text, path: str, options: Options, wanted: Wanted | None) -> Content:
    delimiter = options.delimiter or text.delimiter
    hints = Hints(extension_of(path), options.format, delimiter, options.skip_rows)
    return _content(text, hints._replace(hashes=options.hashes), options, wanted)


def network_content(text: Text, path: str, options: Options, agents: Collection[str]) -> GraphFile:
    """The graph in the file of `--network` or `--friends`."""
    hints = Hints(
        extension_of(path),
        options.network_format,
        text.delimiter,
        options.network_skip_rows,
        "--network-",
        options.hashes,
        agents,
    )
    content = _content(text, hints, options, "graph")
    if isinstance(content, Graph):
        return from_source(content)
    if isinstance(content, Problem | Profile):
        raise InputError("expected a graph, such as an edge list or GraphML")
    return one_graph(content)


def one_graph(content: GraphFile | list[GraphFile]) -> GraphFile:
    first, *others = [content] if isinstance(content, GraphFile) else content
    if others:
        cause = f"the file holds {len(others) + 1} graphs; give one, or try all by verify --source"
        raise InputError(cause, next(iter(others[0].vertices.values()), None))
    return first


def _content(text: Text, hints: Hints, options: Options, wanted: Wanted | None) -> Content:
    kind = hints.layout or detect(text.content, hints.extension, wanted, text.delimiter)
    if kind == "json" or (kind == "choices" and text.content.lstrip().startswith(("{", "["))):
        return _json(parse_json(text.content), options, wanted)
    if kind in (GRAPH_ROWS, *GRAPH_LAYOUTS):
        return read_graph_rows(text.content, hints)
    if kind in (PREFERENCE_ROWS, *PREFERENCE_LAYOUTS):
        return read_preference_rows(text.content, hints.delimiter, options)
    return _READERS[kind](text.content)


def _json(data: object, options: Options, wanted: Wanted | None) -> Content:
    if libraries.is_node_link(data):
        return libraries.read_node_link(require_object(data))
    is_own = isinstance(data, dict) and ("format" in data or "model" in data)
    if wanted == "graph" and not is_own:
        cause = "of graphs in JSON, only node-link data and envykit's own are read"
        raise InputError(f"{cause}, and the key is missing", "key 'format'")
    if has_valuations(data):
        return read_valuations(data, options.format, options.cells)
    fields = require_object(data)
    return from_json(fields if options.copies is None else with_stand_ins(fields), options.classes)
