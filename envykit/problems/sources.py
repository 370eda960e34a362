"""The problems that reductions start from."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

from envykit.errors import InputError
from envykit.problems.problem import Problem
from envykit.problems.validation import Names, as_integer, as_list, shown


class Graph(Problem):
    """A simple graph, with a target size `k` or a partition into `classes`, or both."""

    model = "graph"
    default_question = None
    vertices: tuple[str, ...]
    edges: tuple[tuple[str, str], ...]
    k: int | None
    #: The colour classes, or the two sides of a bipartite graph.
    classes: tuple[tuple[str, ...], ...] | None

    def __init__(
        self,
        vertices: Iterable[Any],
        edges: Iterable[Any],
        k: int | None = None,
        *,
        classes: Iterable[Iterable[Any]] | None = None,
        question: str | None = None,
    ) -> None:
        known = Names(vertices, "vertex", "vertices", may_be_empty=True)
        pairs = known.edges(edges, "edges", directed=False)
        self._set(
            vertices=known.names,
            edges=tuple((known.names[u], known.names[v]) for u, v in pairs),
            k=None if k is None else as_integer(k, "k", least=0),
            classes=None if classes is None else _read_classes(classes, known),
        )
        self._ask(question, None)

    @cached_property
    def adjacent(self) -> dict[str, frozenset[str]]:
        """Each vertex's neighbours. To loop in a repeatable order, filter `vertices` by it."""
        around: dict[str, set[str]] = {vertex: set() for vertex in self.vertices}
        for u, v in self.edges:
            around[u].add(v)
            around[v].add(u)
        return {vertex: frozenset(others) for vertex, others in around.items()}

    @property
    def size(self) -> int:
        """`k`, for code that has a question to answer and so knows that there is one."""
        if self.question == "multicolored-is" and self.classes is not None:
            return len(self.classes)
        if self.k is None:
            raise InputError("the size to look for is missing; give -k", "k")
        return self.k

    def asking(self, question: str | None = None, bound: int | None = None) -> Self:
        """As for any instance, with `bound` standing for `k`."""
        if bound is None:
            return super().asking(question)
        return self.replace(k=bound).noting(*self.notes).asking(question)

    def _require_answerable(self) -> None:
        classes = self.classes
        if self.question == "multicolored-is" and classes is None:
            raise InputError("multicolored-is needs the colour classes", "classes")
        if self.k not in (None, self.size):
            raise InputError(f"k is {self.k}, but there are {self.size} colour classes", "k")
        if self.question == "biclique":
            if classes is None or len(classes) != 2:
                raise InputError("biclique needs two classes, the sides of the graph", "classes")
            left = set(classes[0])
            for u, v in self.edges:
                if (u in left) == (v in left):
                    raise InputError(f"{u} and {v} are joined but on the same side", "edges")

    def _content(self) -> dict[str, Any]:
        content: dict[str, Any] = {
            "vertices": list(self.vertices),
            "edges": [list(edge) for edge in self.edges],
        }
        if self.k is not None:
            content["k"] = self.k
        if self.classes is not None:
            content["classes"] = [list(members) for members in self.classes]
        return content


def _read_classes(classes: Any, known: Names) -> tuple[tuple[str, ...], ...]:
    parts, seen = [], set()
    for position, members in enumerate(as_list(classes, "classes")):
        place = f"classes[{position}]"
        parts.append(tuple(known.names[known.find(v, place)] for v in as_list(members, place)))
        for vertex in parts[-1]:
            if vertex in seen:
                raise InputError(f"vertex {vertex!r} is repeated", place)
            seen.add(vertex)
    for vertex in known.names:
        if vertex not in seen:
            raise InputError(f"vertex {vertex!r} is in no class", "classes")
    return tuple(parts)


class Formula(Problem):
    """A CNF formula over the variables 1, ..., `variables`. A clause may repeat a literal."""

    model = "formula"
    default_question = "sat"
    variables: int
    clauses: tuple[tuple[int, ...], ...]

    def __init__(
        self,
        clauses: Iterable[Iterable[int]],
        variables: int | None = None,
        *,
        question: str | None = None,
    ) -> None:
        declared = None if variables is None else as_integer(variables, "variables", least=0)
        read = []
        for position, clause in enumerate(as_list(clauses, "clauses")):
            place = f"clauses[{position}]"
            read.append(tuple(as_integer(literal, place) for literal in as_list(clause, place)))
            for literal in read[-1]:
                if literal == 0 or (declared is not None and abs(literal) > declared):
                    among = "" if declared is None else f" of the {declared} variables"
                    raise InputError(f"{literal} is not a literal{among}", place)
        used = max((abs(literal) for clause in read for literal in clause), default=0)
        self._set(clauses=tuple(read), variables=used if declared is None else declared)
        self._ask(question, None)

    def _content(self) -> dict[str, Any]:
        return {"variables": self.variables, "clauses": [list(c) for c in self.clauses]}


class X3C(Problem):
    """Exact cover by 3-sets. The same set may be listed more than once."""

    model = "x3c"
    default_question = "x3c"
    elements: tuple[str, ...]
    sets: tuple[tuple[str, ...], ...]

    def __init__(
        self, elements: Iterable[Any], sets: Iterable[Iterable[Any]], *, question: str | None = None
    ) -> None:
        known = Names(elements, "element", "elements", may_be_empty=True)
        read = []
        for position, raw in enumerate(as_list(sets, "sets")):
            place = f"sets[{position}]"
            members = tuple(known.names[known.find(e, place)] for e in as_list(raw, place))
            if len(members) != 3 or len(set(members)) != 3:
                raise InputError(f"expected three different elements, found {shown(raw)}", place)
            read.append(members)
        self._set(elements=known.names, sets=tuple(read))
        self._ask(question, None)

    def _content(self) -> dict[str, Any]:
        return {"elements": list(self.elements), "sets": [list(s) for s in self.sets]}


Source = Graph | Formula | X3C


def as_problem(value: Any) -> Problem:
    """An envykit instance as it is; a networkx graph or a PySAT formula converted."""
    if isinstance(value, Problem):
        return value
    if hasattr(value, "is_directed") and hasattr(value, "nodes"):
        if value.is_directed():
            raise InputError("source problems take undirected graphs")
        names = {v: str(v) for v in value.nodes}
        classes = value.graph.get("classes")
        return Graph(
            names.values(),
            [(names[u], names[v]) for u, v in value.edges()],
            value.graph.get("k"),
            classes=classes and [[str(v) for v in as_list(c, "classes")] for c in classes],
        )
    if hasattr(value, "clauses") and hasattr(value, "nv"):
        if getattr(value, "atmosts", None):
            raise InputError("the formula has cardinality constraints; give plain clauses")
        return Formula(value.clauses, value.nv)
    raise InputError(
        f"expected an instance, a networkx graph or a PySAT formula, found {shown(value)}"
    )
