"""The papers' reductions, and running them in both directions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from envykit.definitions import check_solution
from envykit.errors import InputError, SolverError
from envykit.problems import Instance, Witness
from envykit.reductions.application import Application
from envykit.reductions.base import Padding, Reduction, gadget
from envykit.reductions.registry import ReductionLike, configured

__all__ = ["Padding", "Reduction", "gadget", "lift", "reduce"]


def reduce(
    reduction: ReductionLike,
    source: Any,
    k: int | None = None,
    *,
    as_printed: bool | Iterable[str] = False,
    seed: int = 0,
    **options: int,
) -> Instance:
    """The target instance, with its question and bound."""
    return Application(configured(reduction, seed, as_printed, options), source, k).target


def lift(
    reduction: ReductionLike,
    source: Any,
    solution: Any,
    k: int | None = None,
    *,
    seed: int = 0,
    **options: int,
) -> Witness:
    """The source's witness for a solution of the target. Both are checked."""
    applied = Application(configured(reduction, seed, False, options), source, k)
    name, given = applied.reduction.name, applied.target.as_solution(solution)
    if not applied.reduction.provides("backward"):
        raise InputError(f"{name} has no `backward`")
    if not (verdict := check_solution(applied.target, given)):
        raise InputError(f"it does not solve the target: {verdict.reasons[0]}", "allocation")
    witness = applied.backward(given)
    if not (verdict := check_solution(applied.reduction.guarantee(applied.source), witness)):
        raise SolverError(f"{name} lifts to a witness that fails its check: {verdict.reasons[0]}")
    return witness
