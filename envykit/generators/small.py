"""Small instances of any question, for comparing a method or a reduction with brute force."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from envykit.problems import Problem
from envykit.problems.questions import CLASSES, find_question


def small_problem(rng: Random, model: str, question: str) -> Problem:
    """A tiny instance that asks `question`, with no bound."""
    return CLASSES[find_question(model, question)].tiny(rng, question)


def all_problems(model: str, question: str, size: int) -> Iterator[Problem]:
    """Every instance up to that size, smallest first."""
    kind = CLASSES[find_question(model, question)]
    return (problem for level in range(1, size + 1) for problem in kind.every(level, question))
