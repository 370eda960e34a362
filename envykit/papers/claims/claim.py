"""A statement from a paper, in a form that can be tested."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random
from typing import Any

from envykit.problems import Problem
from envykit.reductions.erratum import Erratum


@dataclass(frozen=True)
class Showcase:
    """A counterexample chosen to lie inside what the paper plainly assumes, so never shrunk."""

    case: Problem
    #: What goes wrong on it, for the errata page.
    story: str
    #: Where the story rests on a "no": the instance, with its question, that has that answer.
    no_instance: Problem | None = None


@dataclass(frozen=True)
class Claim:
    """A claim holds if `test` is True on some case and False on none."""

    name: str
    paper: str
    statement: str
    #: The cases, given a seeded generator and how many random ones are wanted: a worked example
    #: alone, or the exhaustive small cases and then the random ones. A case that is an instance
    #: is shrunk when it fails, so `test` must return None outside the claim's premise.
    cases: Callable[[Random, int], Iterable[Any]]
    #: Whether the statement is true of the case, or None where its premise does not apply.
    test: Callable[[Any], bool | None]
    #: Set on a claim that is kept as printed and is known to fail.
    erratum: Erratum | None = None
    #: Goes with an erratum, and is tested before the other cases.
    showcase: Showcase | None = None


def drawn(draw: Callable[[Random], Any], times: int = 1) -> Callable[[Random, int], Iterable[Any]]:
    """Random cases; `times` as many where the premise or a counterexample is rare."""
    return lambda rng, trials: (draw(rng) for _ in range(trials * times))


def all_or_none(outcomes: Iterable[bool]) -> bool | None:
    """Whether all hold; None where there was nothing to test."""
    seen = set(outcomes)
    return all(seen) if seen else None


def given(*cases: Any) -> Callable[[Random, int], Iterable[Any]]:
    return lambda rng, trials: cases
