"""How a fault is recorded, and helpers that the reductions share."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import networkx as nx

from envykit import Graph, Reduction, Solution

R = TypeVar("R", bound=type[Reduction])
Edge = tuple[str, str]


@dataclass(frozen=True)
class Fault:
    """A wrong reduction.

    Attributes:
        reduction: A direct subclass of a sound reduction.
        description: The mistake, in one line.
        example: A source on which it fails.
        witness: Where only `forward` is wrong, and only on a valid witness that `solutions` does
            not list: such a witness of the example.
    """

    reduction: type[Reduction]
    description: str
    example: object
    witness: object = None

    @property
    def parent(self) -> type[Reduction]:
        """The sound reduction that it spoils."""
        return self.reduction.__mro__[1]


class FaultList(list[Fault]):
    def shown_by(self, example: object, witness: object = None) -> Callable[[R], R]:
        """A class decorator that records a fault, with its docstring as the description."""

        def record(reduction: R) -> R:
            self.append(Fault(reduction, reduction.__doc__ or "", example, witness))
            return reduction

        return record


def listed(solution: Solution) -> list[Any]:
    assert solution.witness is not None
    return solution.witness


def allocated(solution: Solution) -> Mapping[Any, Any]:
    assert solution.allocation is not None
    return solution.allocation


def drawn(text: str, k: int | None = None, classes: Iterable[str] | None = None) -> Graph:
    """A graph from its walks: "a-b-c-a d" is a triangle and an isolated vertex."""
    walks = [walk.split("-") for walk in text.split()]
    vertices = list(dict.fromkeys(v for walk in walks for v in walk))
    edges = [edge for walk in walks for edge in nx.utils.pairwise(walk)]
    groups = None if classes is None else [group.split() for group in classes]
    return Graph(vertices, edges, k, classes=groups)


def as_networkx(graph: Graph) -> nx.Graph:
    return nx.Graph({v: sorted(graph.adjacent[v]) for v in graph.vertices})


def degrees(graph: Graph) -> list[int]:
    return [len(graph.adjacent[v]) for v in graph.vertices]
