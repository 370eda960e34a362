"""Models of resource sharing, in whole numbers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from envykit.definitions.sharing import proportional_share
from envykit.errors import InputError
from envykit.integer.program import Matrix, Program, one_each, picked
from envykit.problems import Choice, SharingInstance
from envykit.problems.validation import Number

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

# CP-SAT adds up the ranges of all variables in 64 bits, so each must stay far below that.
_LARGEST_UTILITY = 2**40


def sharing(model: CpModel, instance: SharingInstance) -> Program:
    lives = one_each(model, len(instance.agents), len(instance.items))
    for size, column in zip(instance.capacity, zip(*lives, strict=True), strict=True):
        model.add(sum(column) == size)
    for agent in range(len(lives)):
        _satisfy(model, instance, lives, agent)
    return Program(lambda value: Choice(picked(lives, value)))


def _satisfy(model: CpModel, instance: SharingInstance, lives: Matrix, agent: int) -> None:
    # Pareto-envy never adds a resource's value to the mates', so only its order matters there.
    values = {} if instance.question == "pef" else instance.value[agent]
    scale = _scale([*values.values(), *instance.externality[agent].values()])
    worth, liking = _scaled(values, scale), _scaled(instance.externality[agent], scale)
    most = max(worth.values(), default=0) + sum(liking.values())
    if most > _LARGEST_UTILITY:
        raise InputError(
            f"cpsat does not apply: as whole numbers, the utilities of {instance.agents[agent]} "
            "pass 2^40; the sat method has no such limit",
            "method",
        )
    own = model.new_int_var(0, most, "")
    offers = []
    for resource, is_hers in enumerate(lives[agent]):
        offer = model.new_int_var(0, most, "")
        company = sum(amount * lives[mate][resource] for mate, amount in liking.items())
        model.add(offer == worth.get(resource, 0) + company)
        model.add(own == offer).only_enforce_if(is_hers)
        offers.append(offer)
    if instance.question == "prop":
        model.add(own >= math.ceil(proportional_share(instance, agent) * scale))
        return
    levels = [instance.value[agent].get(resource, 0) for resource in range(len(offers))]
    for resource, offer in enumerate(offers):
        tempts = ~lives[agent][resource]
        if instance.question == "pef":
            tempts = model.new_bool_var("")
            worse = (r for r, level in enumerate(levels) if level < levels[resource])
            model.add(tempts == sum(lives[agent][r] for r in worse))
        for other, row in enumerate(lives):
            if other != agent:
                swapped = offer - liking.get(other, 0)
                model.add(swapped <= own).only_enforce_if([tempts, row[resource]])


def _scale(numbers: list[Number]) -> Fraction:
    """The least factor that makes them all whole."""
    common = math.gcd(*(number.numerator for number in numbers)) or 1
    return Fraction(math.lcm(*(number.denominator for number in numbers)), common)


def _scaled(row: Mapping[int, Number], scale: Fraction) -> dict[int, int]:
    return {key: int(number * scale) for key, number in row.items()}
