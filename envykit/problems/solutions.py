"""A proposed answer, in the user's names (`Solution`) and by position (`Choice`)."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from envykit.errors import InputError
from envykit.problems.problem import Instance, Problem
from envykit.problems.sources import X3C, Formula, Graph
from envykit.problems.validation import Names, as_integer, as_list, as_name, shown

#: Vertices, true literals, or sets of elements.
Witness = list[Any]

#: Stands in a `Choice` for an agent whom a solution leaves out.
NOTHING = -1


@dataclass(frozen=True)
class Solution:
    """An allocation (with a placement, for location-lef), or a source problem's witness."""

    allocation: Mapping[str, str] | None = None
    placement: Mapping[str, str] | None = None
    witness: Witness | None = None


class Choice(NamedTuple):
    #: Each agent's item; or the chosen vertices or sets; or the true literals themselves.
    picks: Sequence[int]
    #: Each agent's vertex, for location-lef.
    places: Sequence[int] | None = None


def as_solution(problem: Problem, value: Any) -> Solution:
    """Accepts anything with a solution's attributes, a bare allocation or a bare witness."""
    if hasattr(value, "allocation"):
        return Solution(value.allocation, value.placement, value.witness)
    return Solution(allocation=value) if isinstance(problem, Instance) else Solution(witness=value)


def to_solution(problem: Problem, choice: Choice) -> Solution:
    picks, places = choice
    if isinstance(problem, Graph):
        return Solution(witness=[problem.vertices[v] for v in sorted(picks)])
    if isinstance(problem, X3C):
        return Solution(witness=[list(problem.sets[s]) for s in sorted(picks)])
    if not isinstance(problem, Instance):
        return Solution(witness=sorted(picks, key=abs))
    agents = problem.agents
    return Solution(
        {agent: problem.items[item] for agent, item in zip(agents, picks, strict=True)},
        None if places is None else {a: agents[v] for a, v in zip(agents, places, strict=True)},
    )


def to_choice(problem: Problem, solution: Solution) -> Choice:
    """Looks names up, and no more: whether the choice is any good is the checkers' business."""
    if not isinstance(problem, Instance):
        return Choice(_witness_picks(problem, as_list(solution.witness, "witness")))
    agents = Names(problem.agents, "agent", "agents")

    def per_agent(mapping: object, targets: Names, place: str) -> list[int]:
        given = {a: targets.find(name, here) for a, name, here in agents.entries(mapping, place)}
        return [given.get(agent, NOTHING) for agent in range(len(agents))]

    picks = per_agent(solution.allocation, Names(problem.items, "item", "items"), "allocation")
    if solution.placement is None:
        return Choice(picks)
    vertices = Names(problem.agents, "vertex", "agents")
    return Choice(picks, per_agent(solution.placement, vertices, "placement"))


def _witness_picks(problem: Problem, witness: Witness) -> list[int]:
    if isinstance(problem, Graph):
        vertices = Names(problem.vertices, "vertex", "vertices", may_be_empty=True)
        return [vertices.find(vertex, "witness") for vertex in witness]
    if isinstance(problem, Formula):
        return [as_integer(literal, "witness") for literal in witness]
    assert isinstance(problem, X3C)
    known = {tuple(sorted(members)): position for position, members in enumerate(problem.sets)}
    picks = []
    for raw in witness:
        members = tuple(sorted(as_name(element, "witness") for element in as_list(raw, "witness")))
        if members not in known:
            raise InputError(f"unknown set {shown(raw)}", "witness")
        picks.append(known[members])
    return picks
