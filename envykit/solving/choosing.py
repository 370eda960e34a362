"""The methods that there are, and which of them `auto` runs."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from envykit import integer
from envykit.algorithms import numbers_and_goods
from envykit.algorithms.brute import BRUTE
from envykit.errors import InputError
from envykit.integer.driver import IMPORTS
from envykit.problems import HouseInstance, Problem
from envykit.problems.methods import Method
from envykit.problems.validation import suggestion
from envykit.solving import constrained
from envykit.solving.own_problems import by_enumeration, through_cpmpy
from envykit.solving.with_sat import search

_ALLOCATION_MODELS = ("house", "network", "sharing", "congestion")
#: These take about as long as importing OR-Tools.
_CONFLICTS_BEFORE_CPSAT = 6_000

_ANY = ((), "any instance", "exponential")
SAT = Method("sat", None, *_ANY, "CaDiCaL, through PySAT", search)
CPSAT = Method("cpsat", None, *_ANY, "OR-Tools", integer.search, imports=IMPORTS)
#: A user's own problem has its own routes under the same names.
_GENERAL = {
    "custom": (SAT, replace(CPSAT, run=through_cpmpy), replace(BRUTE, run=by_enumeration)),
}


def methods(model: str | None = None) -> tuple[Method, ...]:
    """The general methods, then the named algorithms of one model or of all."""
    packages = [
        importlib.import_module(f"envykit.algorithms.{name}")
        for name in _ALLOCATION_MODELS
        if model in (None, name)
    ]
    named = (
        method for package in (*packages, integer, numbers_and_goods) for method in package.METHODS
    )
    return (SAT, CPSAT, BRUTE, *(method for method in named if model in (None, method.model)))


def plan(problem: Problem, name: str) -> Iterator[tuple[Method, str | None]]:
    """The methods to try in turn until one answers, for `auto` each with the reason."""
    if name != "auto":
        yield _named(problem, name), None
        return
    if problem.is_constrained:
        yield SAT, constrained.REASON
        return
    for method in methods(problem.model):
        is_promising = problem.question in method.questions and method.beats_sat(problem)
        if is_promising and method.refusal(problem) is None:
            yield method, f"{method.applies_to}: {method.complexity} ({method.paper})"
            if not method.may_give_up:
                return
    reason = "no special algorithm is known to be faster on this instance"
    if _has_tight_relaxation(problem):
        yield replace(SAT, run=partial(search, budget=_CONFLICTS_BEFORE_CPSAT)), reason
        yield CPSAT, "SAT did not finish soon, and linear programming bounds total envy well"
    else:
        yield _named(problem, problem.general_method), reason


def _has_tight_relaxation(problem: Problem) -> bool:
    """CP-SAT's model names every agent, so it loses to SAT's counting where many are alike."""
    if not (isinstance(problem, HouseInstance) and problem.question == "total-envy"):
        return False
    return 2 * len(set(problem.listed)) > len(problem.agents)


def _named(problem: Problem, name: str) -> Method:
    for method in _GENERAL.get(problem.model, (SAT, CPSAT, BRUTE)):
        if method.name == name:
            return method
    known = {method.name: method for method in methods()}
    if name not in known:
        hint = suggestion(name, ["auto", *known])
        raise InputError(f"unknown method {name!r}{hint}; see `envykit list methods`", "method")
    method = known[name]
    if method.model != problem.model or problem.question not in method.questions:
        raise InputError(
            f"{name} answers {method.model} {', '.join(method.questions)}, "
            f"not {problem.model} {problem.question}",
            "method",
        )
    refusal = constrained.REASON if problem.is_constrained else method.refusal(problem)
    if refusal is not None:
        raise InputError(f"{name} does not apply: {refusal}", "method")
    return method
