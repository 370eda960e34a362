"""The flags --fix and --forbid."""

from __future__ import annotations

from typing import Annotated

import typer

from envykit.errors import InputError
from envykit.problems import Instance, Problem
from envykit.problems.validation import Names

Fix = Annotated[
    list[str] | None,
    typer.Option("--fix", metavar="AGENT=ITEM", help="The agent must hold the item. Repeatable."),
]
Forbid = Annotated[
    list[str] | None,
    typer.Option("--forbid", metavar="AGENT=ITEM", help="The agent must not hold it. Repeatable."),
]


def constrained(problem: Problem, fix: list[str] | None, forbid: list[str] | None) -> Problem:
    """The flags add to the file's constraints, but --fix overrides the file for its agent."""
    if not fix and not forbid:
        return problem
    if not isinstance(problem, Instance):
        raise InputError(
            f"it is for house, network, sharing and congestion instances, not {problem.model}",
            "--fix" if fix else "--forbid",
        )
    fixed: dict[str, str] = {}
    for agent, item in (_holding(problem, text, "--fix") for text in fix or ()):
        if fixed.setdefault(agent, item) != item:
            raise InputError(f"{agent!r} is fixed to both {fixed[agent]!r} and {item!r}", "--fix")
    forbidden = problem.forbidden
    for agent, item in (_holding(problem, text, "--forbid") for text in forbid or ()):
        forbidden.setdefault(agent, []).append(item)
    changed = problem.replace(fixed=problem.fixed | fixed, forbidden=forbidden)
    return changed.noting(*problem.notes)


def _holding(instance: Instance, text: str, flag: str) -> tuple[str, str]:
    """A name may itself hold "=", so every place to split is tried."""
    splits = [(text[:at], text[at + 1 :]) for at, sign in enumerate(text) if sign == "="]
    known = [(a, i) for a, i in splits if a in instance.agents and i in instance.items]
    if len(known) > 1:
        raise InputError(f"{text!r} can be read in two ways; write it in the file instead", flag)
    if known:
        return known[0]
    if not splits:
        raise InputError(f"expected AGENT=ITEM, found {text!r}", flag)
    agent, item = next((split for split in splits if split[0] in instance.agents), splits[0])
    agents, items = Names(instance.agents, "agent", flag), Names(instance.items, "item", flag)
    return (
        agents.names[agents.find(agent if agent in agents.index else agent.strip(), flag)],
        items.names[items.find(item.strip(), flag)],
    )
