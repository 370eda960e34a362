"""Tiny instances with twins and constraints, and what brute force says of them."""

import pytest

from envykit.definitions.checking import _definition
from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS, Instance
from envykit.problems.questions import CLASSES

every_question = pytest.mark.parametrize(
    "question",
    [q for q in QUESTIONS if issubclass(CLASSES[q], Instance)],
    ids=lambda q: f"{q.model}-{q.name}",
)


def drawn(question, rng):
    """Half of these have identical agents, and most have identical items."""
    return small_problem(rng, question.model, question.name)


def with_constraints(instance, rng):
    """Sometimes the same ones for several agents, and sometimes more than can be met."""
    agents, items = instance.agents, instance.items

    def some(names, most):
        return rng.sample(names, min(len(names), rng.randint(1, most)))

    fixed = {agent: rng.choice(items) for agent in some(agents, 2) if rng.random() < 0.4}
    most = max(1, len(items) // 2)
    shared = some(items, most)
    forbidden = {a: shared if rng.random() < 0.6 else some(items, most) for a in some(agents, 3)}
    if rng.random() < 0.8 and (fixed or len(items) == 1):
        forbidden = {a: x for a, x in forbidden.items() if a not in fixed and len(x) < len(items)}
        fixed = fixed or {agents[0]: items[0]}
    return instance.replace(fixed=fixed, forbidden=forbidden)


def outcomes(instance):
    """Each admitted allocation by name, with each complaining agent's amount.

    The constraints are applied here, by name, and not by the checker.
    """
    definition, fixed, forbidden = _definition(instance), instance.fixed, instance.forbidden
    found = []
    for choice in instance.candidates():
        held = instance.to_solution(choice).allocation
        if any(held[a] != i for a, i in fixed.items()) or any(
            held[a] in items for a, items in forbidden.items()
        ):
            continue
        if (
            definition.counted
            and definition.forbidden
            and any(definition.forbidden(instance, choice))
        ):
            continue
        complaints = (definition.counted or definition.forbidden)(instance, choice)
        found.append((held, {c.agent: c.amount for c in complaints}))
    return found


def share(question, amounts, agents):
    counted = [amount for agent, amount in amounts.items() if agent in agents]
    if question.name == "max-envy":
        return max(counted, default=0)
    return sum(counted) if question.name in ("total-envy", "envy-degree") else len(counted)
