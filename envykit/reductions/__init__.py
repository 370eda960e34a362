"""The papers' reductions, and running any reduction in both directions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, TypeVar, overload

from envykit.definitions import check_solution
from envykit.errors import InputError, SolverError
from envykit.problems import Solution
from envykit.reductions.application import Application, judged
from envykit.reductions.base import AnyWitness, Padding, Reduction, gadget
from envykit.reductions.composition import compose
from envykit.reductions.registry import ReductionLike, configured

__all__ = ["Padding", "Reduction", "compose", "gadget", "lift", "reduce"]

T = TypeVar("T")


@overload
def reduce(
    reduction: Reduction[Any, T] | type[Reduction[Any, T]],
    source: object,
    k: int | None = None,
    *,
    as_printed: bool | Iterable[str] = False,
    seed: int = 0,
    **options: int,
) -> T: ...
@overload
def reduce(
    reduction: str,
    source: object,
    k: int | None = None,
    *,
    as_printed: bool | Iterable[str] = False,
    seed: int = 0,
    **options: int,
) -> Any: ...
def reduce(
    reduction: ReductionLike,
    source: object,
    k: int | None = None,
    *,
    as_printed: bool | Iterable[str] = False,
    seed: int = 0,
    **options: int,
) -> object:
    """Build the target instance, with its question and bound.

    Args:
        reduction: A shipped name, "file.py:object", or a `Reduction` or its class.
        source: An instance of its source problem, a networkx graph or a PySAT formula.
        k: Overrides the source's k, number of bins or bound.
        as_printed: True for the paper's construction with all its errata, or the errata's names.
        seed: Fixes the orders that the construction leaves open.
        options: The reduction's own, as `d=4`.

    >>> import networkx as nx
    >>> target = reduce("is-to-max-envy", nx.cycle_graph(5), k=2)
    >>> len(target.agents), target.question, target.bound
    (20, 'max-envy', 1)
    """
    return Application(configured(reduction, seed, as_printed, options), source, k).target.public


def lift(
    reduction: ReductionLike,
    source: object,
    solution: object,
    k: int | None = None,
    *,
    seed: int = 0,
    **options: int,
) -> AnyWitness:
    """Map a solution of the target back to a witness of the source. Both are checked.

    The witness of a gap reduction solves only the weaker problem that its `guarantee` gives.

    Args:
        reduction: As given to `reduce`.
        source: As given to `reduce`.
        solution: A `Result`, `Solution`, allocation or witness of the target.
        k: As given to `reduce`.
        seed: As given to `reduce`.
        options: As given to `reduce`.

    >>> from envykit import Graph, solve
    >>> path = Graph([1, 2, 3], [(1, 2), (2, 3)], k=2)
    >>> lift("is-to-max-envy", path, solve(reduce("is-to-max-envy", path)))
    ['1', '3']
    """
    applied = Application(configured(reduction, seed, False, options), source, k)
    return applied.source.bare(lifted(applied, solution))


def lifted(applied: Application, solution: object) -> Solution:
    name, target = applied.reduction.name, applied.target
    if not applied.reduction.provides("backward"):
        raise InputError(f"{name} has no `backward`")
    given = target.as_solution(solution)
    if not (verdict := check_solution(target, given)):
        raise InputError(f"it does not solve the target: {verdict.reasons[0]}", "allocation")
    # Through a choice and back, since a result file has turned her values into JSON's.
    witness = applied.backward(target.to_solution(target.to_choice(given)))
    if not (verdict := judged(applied.guarantee, witness)):
        raise SolverError(f"{name} lifts to a witness that fails its check: {verdict.reasons[0]}")
    return witness
