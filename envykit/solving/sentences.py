"""Explanations in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from envykit.problems import Instance

#: By question: what cannot be had for all of the blamed.
_FAIR = {
    "ef": "envy-free",
    "lef": "locally envy-free",
    "location-lef": "locally envy-free, wherever the agents are placed",
    "pef": "free of Pareto-envy",
    "prop": "with a proportional share",
    "cp": "satisfied",
    "ns": "without a wish to move",
    "ef-tg": "envy-free and top-guaranteed",
}
#: By cost question: the blamed agents' share of the cost.
_SHARE = {
    "envious": "the number of envious agents among {}",
    "max-envy": "the highest envy among {}",
    "total-envy": "the total envy of {}",
    "envy-degree": "the sum of the rank gaps of {}",
    "unsatisfied": "the number of unsatisfied agents among {}",
    "unsatisfied-tg": "the number of unsatisfied agents among {}",
}
#: By cost question: the allocations that it is about, where those are not all.
ADMITTED = {"unsatisfied-tg": "top-guaranteed allocation"}


def blame_sentence(instance: Instance, blame: Sequence[str]) -> str:
    """`instance` asks the question, with the bound, to which the answer is no."""
    question, bound = str(instance.question), instance.bound
    allocation = ADMITTED.get(question, "allocation")
    if bound is not None and bound < 0:
        return "No cost is below 0, so nobody is to blame."
    if not blame:
        return f"The fixed and forbidden holdings leave no {allocation}, so nobody is to blame."
    if instance.is_constrained:
        allocation += " within the constraints"
    who = listed(blame)
    if bound is None:
        everyone = {1: who, 2: f"both {who}"}.get(len(blame), f"all of {who}")
        claim = f"No {allocation} leaves {everyone} {_FAIR[question]}."
    else:
        claim = f"In every {allocation}, {_SHARE[question].format(who)} is at least {bound + 1}."
    return claim + (" That is not so for any fewer of them." if len(blame) > 1 else "")


def possible_sentence(possible: Mapping[str, Sequence[str]], solution: str) -> str:
    forced = [f"{agent} holds {items[0]}" for agent, items in possible.items() if len(items) == 1]
    if not forced:
        return f"Nobody holds the same item in every {solution}."
    return f"In every {solution}, {listed(forced)}."


def suspects_sentence(suspects: Sequence[str] | None) -> str:
    if not suspects:
        return "The time limit passed before the explanation was finished."
    return f"The blame lies among {listed(suspects)}; the time limit passed before it was minimal."


def listed(words: Sequence[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last
