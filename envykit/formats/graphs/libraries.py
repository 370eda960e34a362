"""The formats that networkx and scipy parse for us: GML, GEXF, node-link JSON, Matrix Market."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from envykit.errors import InputError
from envykit.formats.graphs.graph_file import (
    GraphFile,
    Link,
    by_aliases,
    distinct_labels,
    from_networkx,
    numbered,
)
from envykit.formats.numerals import without_type
from envykit.formats.text import miscount, numbered_lines, whole_number

#: A string or comment, which stays; a number that networkx would split at its e; or the opening.
_GML_REPAIR = re.compile(r'"[^"]*"|#.*|(?<=\s)(?P<digits>[-+]?\d+)(?=[eE][-+]?\d)|\bgraph\s*\[')
_REAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_MATRIX_VALUES = {"pattern": "", "integer": r" [-+]?\d{1,18}", "real": f" {_REAL}"}


@contextmanager
def _parsing(kind: str) -> Iterator[None]:
    """On damaged input the libraries raise errors of every class."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"bad {kind}: {cause.partition(chr(10))[0][:200]}") from None


def _labelled(graph: Any, kind: str) -> GraphFile:
    for key in ("label", "name"):
        if labels := distinct_labels({str(v): x for v, x in graph.nodes(data=key)}):
            break
    return from_networkx(graph, kind)._replace(aliases=labels)


def read_gml(text: str) -> GraphFile:
    import networkx

    def repaired(match: re.Match[str]) -> str:
        # As a multigraph it may list an edge twice, as many published files do.
        is_opening = match[0].startswith("graph")
        return match[0] + (".0" if match["digits"] else " multigraph 1 " if is_opening else "")

    with _parsing("GML"):
        graph = networkx.parse_gml(_GML_REPAIR.sub(repaired, without_type(text)), label=None)
    found = _labelled(graph, "GML")
    return by_aliases(found._replace(is_numbered=all(isinstance(v, int) for v in graph)))


def read_gexf(text: str) -> GraphFile:
    import networkx

    if "<!ENTITY" in text:
        raise InputError("XML entities are not read")
    # The text is decoded already, whatever encoding its declaration names.
    bare = re.sub(r"\A\s*<\?xml[^>]*>", "", text)
    with _parsing("GEXF"):
        graph = networkx.read_gexf(io.BytesIO(bare.encode()))
    _require_declared(
        graph, len(re.findall(r"<(?:\w+:)?node\s", re.sub(r"(?s)<!--.*?-->", "", bare)))
    )
    return by_aliases(_labelled(graph, "GEXF"))


def is_node_link(data: object) -> bool:
    return (
        isinstance(data, Mapping)
        and isinstance(data.get("nodes"), list)
        and any(isinstance(data.get(key), list) for key in ("links", "edges"))
    )


def read_node_link(data: Mapping[str, Any]) -> GraphFile:
    import networkx

    edges = "links" if "links" in data else "edges"
    with _parsing("node-link JSON"):
        # Older versions of networkx look for links, and newer ones for edges.
        both = {"links": data[edges], "edges": data[edges], "multigraph": True}
        graph = networkx.node_link_graph({**data, **both})
    _require_declared(graph, len(data["nodes"]))
    return _labelled(graph, "node-link JSON")


def _require_declared(graph: Any, declared: int) -> None:
    """networkx invents the vertex that a misspelt edge names, and merges repeated ones."""
    if len(graph) != declared:
        cause = f"{declared} vertices are listed, but the file has {len(graph)} names for them"
        raise InputError(f"{cause}; is one repeated or misspelt?", "vertices")


def read_matrix_market(text: str) -> GraphFile:
    """An entry that is not 0 is an edge from its row to its column."""
    from scipy.io import mmread
    from scipy.sparse import coo_array

    lines = [(place, " ".join(line.split())) for place, line in numbered_lines(text)]
    banner = lines[0][1].lower().lstrip("% ").replace("double", "real").split()[1:]
    content = [(place, line) for place, line in lines if not line.startswith("%")]
    if len(banner) != 4 or banner[2] not in _MATRIX_VALUES or not content:
        cause = "expected '%%MatrixMarket matrix coordinate pattern symmetric' or the like"
        raise InputError(f"{cause}, and then the sizes", lines[0][0])
    vertices = _checked_entries(content, banner)
    tidied = "\n".join([" ".join(["%%MatrixMarket", *banner]), *(line for _, line in content), ""])
    with _parsing("Matrix Market"):
        matrix = coo_array(mmread(io.BytesIO(tidied.encode())))
    entries = zip(matrix.row.tolist(), matrix.col.tolist(), matrix.data.tolist(), strict=True)
    links = [Link(str(u + 1), str(v + 1), "entries", weight) for u, v, weight in entries if weight]
    return GraphFile(vertices, links, "Matrix Market", banner[3] == "general", is_numbered=True)


def _checked_entries(content: list[tuple[str, str]], banner: list[str]) -> dict[str, str]:
    """The vertices. scipy allocates what the sizes claim, and reads 1,5 as 1."""
    (at, sizes), *entries = content
    _, layout, values, symmetry = banner
    numbers, is_sparse = [whole_number(word, at) for word in sizes.split()], layout == "coordinate"
    if len(numbers) != 2 + is_sparse or numbers[0] != numbers[1]:
        raise InputError(f"a graph's Matrix Market matrix is square; its sizes are {sizes!r}", at)
    order = numbers[0]
    vertices = numbered(order, at)
    dense = order * order if symmetry == "general" else order * (order + 1) // 2
    if (promised := numbers[2] if is_sparse else dense) != len(entries):
        raise miscount(promised, len(entries), "entries", at)
    entry = re.compile((r"\d+ \d+" * is_sparse + _MATRIX_VALUES[values]).strip(), re.ASCII)
    for place, line in entries:
        if not entry.fullmatch(line):
            raise InputError(f"{line[:40]!r} is no entry of a {values} matrix", place)
    return vertices
