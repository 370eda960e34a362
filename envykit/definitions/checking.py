"""Each question as a definition, and the one place where solutions are judged by it."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple, cast

from envykit.definitions import congestion, ranked, sharing
from envykit.problems import Choice, Instance, Problem, as_problem
from envykit.problems.complaint import Complaint

Checker = Callable[[Any, Choice], Iterator[Complaint]]


class Definition(NamedTuple):
    #: Must have no complaint.
    forbidden: Checker | None = None
    #: For a cost question: who complains, and how their amounts make the cost.
    counted: Checker | None = None
    total: Callable[[list[int]], int] = len


def _largest(amounts: list[int]) -> int:
    return max(amounts, default=0)


_WELL_FORMED: dict[str, Checker] = {
    "house": ranked.given_twice,
    "network": ranked.given_twice,
    "sharing": sharing.wrongly_filled,
}

_DEFINITIONS: dict[tuple[str, str | None], Definition] = {
    ("house", "ef"): Definition(ranked.house_envy),
    ("house", "envious"): Definition(None, ranked.house_envy, len),
    ("house", "max-envy"): Definition(None, ranked.house_envy, _largest),
    ("house", "total-envy"): Definition(None, ranked.house_envy, sum),
    ("network", "lef"): Definition(ranked.local_envy),
    ("network", "location-lef"): Definition(ranked.placed_envy),
    ("network", "envious"): Definition(None, ranked.local_envy, len),
    ("network", "max-envy"): Definition(None, ranked.local_envy, _largest),
    ("network", "envy-degree"): Definition(None, ranked.local_rank_gaps, sum),
    ("sharing", "ef"): Definition(sharing.envy),
    ("sharing", "pef"): Definition(sharing.pareto_envy),
    ("sharing", "prop"): Definition(sharing.below_share),
    ("congestion", "cp"): Definition(congestion.dissatisfaction),
    ("congestion", "ns"): Definition(congestion.deviations),
    ("congestion", "ef-tg"): Definition(congestion.envy_or_outside_top),
    ("congestion", "unsatisfied"): Definition(None, congestion.dissatisfaction, len),
    ("congestion", "unsatisfied-tg"): Definition(
        congestion.outside_top, congestion.dissatisfaction, len
    ),
}
#: Every other problem has its checker in its own file.
_ITS_OWN = Definition()


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. True in a condition exactly when the check passed.

    Attributes:
        ok: Whether it passed.
        value: The cost, for a cost question and a valid allocation.
        complaints: Why it failed; for a cost question also who is envious when it passes.
        reasons: The complaints' sentences.

    >>> from envykit import HouseInstance, check
    >>> flats = HouseInstance(["ann", "bo"], ["x", "y"], {"bo": ["x"]})
    >>> verdict = check(flats, {"ann": "x", "bo": "y"}, "envious")
    >>> verdict.ok, verdict.value, verdict.reasons
    (True, 1, ['bo holds y and prefers x, held by ann'])
    """

    ok: bool
    value: int | None = None
    complaints: tuple[Complaint, ...] = ()

    def __bool__(self) -> bool:
        return self.ok

    @property
    def reasons(self) -> list[str]:
        return [complaint.reason for complaint in self.complaints]


def check_solution(
    problem: object, solution: object, question: str | None = None, bound: int | None = None
) -> Verdict:
    """Judge an allocation, a witness, a `Solution` or a result by the question's definition."""
    posed = as_problem(problem).asking(question, bound)
    return judge(posed, posed.to_choice(posed.as_solution(solution)))


def judge(problem: Problem, choice: Choice) -> Verdict:
    definition = _definition(problem)
    faults = tuple(_faults(problem, choice, definition))
    if faults or definition.counted is None:
        return Verdict(not faults, None, faults)
    complaints = tuple(definition.counted(problem, choice))
    value = definition.total([complaint.amount for complaint in complaints])
    if problem.bound is not None and value > problem.bound:
        excess = Complaint(f"{problem.question} is {value}, above the bound of {problem.bound}")
        return Verdict(False, value, (excess, *complaints))
    return Verdict(True, value, complaints)


def cost(problem: Problem, choice: Choice) -> int | None:
    """The cost whatever the bound (0 for a yes/no question), or None if the choice is ruled out."""
    definition = _definition(problem)
    if any(_faults(problem, choice, definition)):
        return None
    complaints = definition.counted(problem, choice) if definition.counted else ()
    return definition.total([complaint.amount for complaint in complaints])


def is_fair_to(instance: Instance, choice: Choice, agents: Iterable[int]) -> bool:
    """Whether the allocation passes when only these agents' complaints count.

    It must still be an allocation of the whole instance that keeps the constraints. What a cost
    question forbids marks out the allocations that it is about, so that too holds for everybody.
    """
    definition, names = _definition(instance), {instance.agents[agent] for agent in agents}
    if _malformed(instance, choice) or any(_broken_constraints(instance, choice)):
        return False
    faults = definition.forbidden(instance, choice) if definition.forbidden else ()
    if definition.counted is None:
        return not any(fault.agent is None or fault.agent in names for fault in faults)
    share = [c.amount for c in definition.counted(instance, choice) if c.agent in names]
    return not any(faults) and (instance.bound is None or definition.total(share) <= instance.bound)


def _definition(problem: Problem) -> Definition:
    return _DEFINITIONS.get((problem.model, problem.question), _ITS_OWN)


def _faults(problem: Problem, choice: Choice, definition: Definition) -> Iterable[Complaint]:
    """The other definitions mean nothing for a malformed allocation, so it is reported alone."""
    if definition is _ITS_OWN:
        return problem.complaints(choice)
    instance = cast(Instance, problem)
    if malformed := _malformed(instance, choice):
        return malformed
    unfair = definition.forbidden(instance, choice) if definition.forbidden else ()
    return chain(_broken_constraints(instance, choice), unfair)


def _broken_constraints(instance: Instance, choice: Choice) -> Iterator[Complaint]:
    for agent, (fixed, forbidden) in instance.limits.items():
        name, held = instance.agents[agent], choice.picks[agent]
        holding = f"{name} holds {instance.items[held]}"
        if fixed is not None and held != fixed:
            yield Complaint(f"{holding}, but is fixed to {instance.items[fixed]}", name)
        if held in forbidden:
            yield Complaint(f"{holding}, which is forbidden to her", name)


def _malformed(instance: Instance, choice: Choice) -> list[Complaint]:
    if len(choice.picks) != len(instance.agents):
        return [Complaint(f"{len(choice.picks)} items for {len(instance.agents)} agents")]
    items = range(len(instance.items))
    holdings = zip(instance.agents, choice.picks, strict=True)
    unserved = [Complaint(f"{a} holds nothing", a) for a, item in holdings if item not in items]
    rule = _WELL_FORMED.get(instance.model)
    return unserved or (list(rule(instance, choice)) if rule else [])
