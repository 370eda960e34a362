"""Small instances of any question, for comparing a method or a reduction with brute force."""

from __future__ import annotations

from random import Random

from envykit.problems import Problem
from envykit.problems.questions import CLASSES, find_question


def small_problem(rng: Random, model: str, question: str) -> Problem:
    """A tiny instance that asks `question`, with no bound."""
    return CLASSES[find_question(model, question)].tiny(rng, question)
