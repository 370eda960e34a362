"""The methods that there are, and which of them `auto` runs."""

from __future__ import annotations

import importlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from envykit import integer
from envykit.algorithms import numbers_and_goods
from envykit.algorithms.brute import BRUTE
from envykit.errors import InputError
from envykit.integer.driver import IMPORTS
from envykit.problems import Problem
from envykit.problems.methods import Finding, Method
from envykit.problems.validation import suggestion
from envykit.solving import constrained
from envykit.solving.own_problems import by_enumeration, through_cpmpy
from envykit.solving.with_sat import holdings, search

_ALLOCATION_MODELS = ("house", "network", "sharing", "congestion")
#: CP-SAT's models name every agent and item, and beyond this they take gigabytes.
_MOST_HOLDINGS_FOR_CPSAT = 50_000
_CHEAP: dict[tuple[str, str | None], tuple[str, ...]] = {
    ("house", "envious"): ("local-search",),
    ("house", "max-envy"): ("local-search",),
    ("house", "total-envy"): ("local-search",),
    ("network", "envious"): ("weighted-swaps", "independent-set"),
    ("network", "max-envy"): ("weighted-swaps",),
    ("network", "envy-degree"): ("weighted-swaps", "derandomised"),
    ("congestion", "unsatisfied"): ("load-search", "best-responses"),
    ("congestion", "unsatisfied-tg"): ("load-search",),
}

_ANY = ((), "any instance", "exponential")
SAT = Method(
    "sat", None, *_ANY, "CaDiCaL, through PySAT", search, share=lambda _: 1, run_with=search
)
CPSAT = Method("cpsat", None, *_ANY, "OR-Tools", integer.search, imports=IMPORTS, share=lambda _: 1)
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


class Step(NamedTuple):
    """One method, or a portfolio of several."""

    #: For a portfolio, its general method.
    method: Method
    #: Why `auto` runs it.
    reason: str | None
    #: The members of a portfolio, in the order of their first turns.
    portfolio: tuple[Method, ...] = ()


def plan(problem: Problem, name: str, threads: int = 1) -> Iterator[Step]:
    """The steps to try in turn until one answers."""
    if name != "auto":
        yield Step(_named(problem, name), None)
        return
    relevant = [method for method in methods(problem.model) if _can_answer(method, problem)]
    for method in relevant:
        if method.beats_sat(problem) and method.refusal(problem) is None:
            reason = f"applies to: {method.applies_to}; time: {method.complexity}"
            yield Step(method, f"{reason}; source: {method.paper}")
            if not method.may_give_up:
                return
    members = [m for m in relevant if m.share(problem) > 0 and m.refusal(problem) is None]
    general = _named(problem, problem.general_method)
    # The first turn of a cost question is SAT's, which begins with a cheap allocation.
    team = (general, *members) if problem.is_cost else (*members, general)
    team = _with_spare_threads(problem, team, threads)
    if problem.is_constrained and len(team) == 1:
        yield Step(general, constrained.REASON, team)
    elif len(team) == 1:
        yield Step(general, "no special algorithm is known to be faster on this instance")
    else:
        yield Step(general, f"a portfolio of {', '.join(method.name for method in team)}", team)


def cheap_methods(problem: Problem) -> list[Method]:
    """The quick methods that a run which is cut short must not fall behind."""
    names = _CHEAP.get((problem.model, problem.question), ())
    named = (m for m in methods(problem.model) if m.name in names)
    faithful = (m for m in named if m.respects_constraints or not problem.is_constrained)
    return [m for m in faithful if m.refusal(problem) is None]


def _can_answer(method: Method, problem: Problem) -> bool:
    is_faithful = method.respects_constraints or not problem.is_constrained
    return problem.question in method.questions and is_faithful


def _with_spare_threads(
    problem: Problem, team: tuple[Method, ...], threads: int
) -> tuple[Method, ...]:
    """CP-SAT cannot take turns, so it joins only where it gets a thread to itself."""
    fits = threads > len(team) and holdings(problem) <= _MOST_HOLDINGS_FOR_CPSAT
    # Its process imports OR-Tools itself, while the others are already at work.
    spare = replace(CPSAT, run=_cpsat_if_it_applies, imports=())
    return (*team, spare) if fits and SAT in team else team


def _cpsat_if_it_applies(problem: Problem) -> Iterator[Finding]:
    """Where it refuses the size of the numbers, the other members go on without it."""
    with suppress(InputError):
        yield from integer.search(problem)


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
    refusal = method.refusal(problem) if _can_answer(method, problem) else constrained.REASON
    if refusal is not None:
        raise InputError(f"{name} does not apply: {refusal}", "method")
    return method
