"""Models of house allocation and of local envy."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from typing import TYPE_CHECKING

from envykit.integer.program import (
    Matrix,
    Program,
    Value,
    booleans,
    largest,
    one_each,
    permutation,
    picked,
)
from envykit.problems import Choice, HouseInstance, NetworkInstance
from envykit.problems.ranked import Tiers

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar, LinearExprT


def house(model: CpModel, instance: HouseInstance) -> Program:
    holds = one_each(model, len(instance.agents), len(instance.items))
    taken = booleans(model, len(instance.items))
    for is_taken, column in zip(taken, zip(*holds, strict=True), strict=True):
        model.add_exactly_one([~is_taken, *column])
    model.add(sum(taken) == len(holds))
    envies = []
    for row, tiers in zip(holds, instance.tiers, strict=True):
        flags = []
        for tier, is_missed in _missed_tiers(model, row, tiers):
            for item in tier:
                flags.append(model.new_bool_var(""))
                model.add_bool_or([~is_missed, ~taken[item], flags[-1]])
        envies.append(flags)
    return _counting(model, instance.question, holds, envies)


def network(model: CpModel, instance: NetworkInstance) -> Program:
    holds = permutation(model, len(instance.agents))
    if instance.question == "location-lef":
        return _placing(model, instance, holds)
    if instance.question == "envy-degree":
        return _rank_gaps(model, instance, holds)
    envies = []
    for row, tiers, seen in zip(holds, instance.tiers, instance.neighbours, strict=True):
        envies.append(booleans(model, len(seen)))
        for tier, is_missed in _missed_tiers(model, row, tiers) if seen else ():
            for other, flag in zip(seen, envies[-1], strict=True):
                for item in tier:
                    model.add_bool_or([~is_missed, ~holds[other][item], flag])
    return _counting(model, instance.question, holds, envies)


def _missed_tiers(
    model: CpModel, row: Sequence[IntVar], tiers: Tiers
) -> list[tuple[tuple[int, ...], IntVar]]:
    """Each tier but the last, with whether she holds something worse."""
    missed = list(zip(tiers, booleans(model, len(tiers) - 1), strict=False))
    before: LinearExprT = 1
    for tier, is_missed in missed:
        model.add(is_missed + sum(row[item] for item in tier) == before)
        before = is_missed
    return missed


def _counting(model: CpModel, question: str | None, holds: Matrix, envies: Matrix) -> Program:
    """`envies` has, per agent, a flag that is forced for each agent whom she envies."""
    cost: LinearExprT | None = None
    if question == "envious":
        cost = sum(largest(model, flags, 1) for flags in envies)
    elif question == "max-envy":
        cost = largest(model, (sum(flags) for flags in envies), len(holds))
    elif question == "total-envy":
        cost = sum(flag for flags in envies for flag in flags)
    else:
        model.add_bool_and([~flag for flags in envies for flag in flags])
    return Program(lambda value: Choice(picked(holds, value)), cost)


def _rank_gaps(model: CpModel, instance: NetworkInstance, holds: Matrix) -> Program:
    def gap(agent: int, other: int) -> LinearExprT:
        columns = zip(instance.ranks[agent], holds[agent], holds[other], strict=True)
        return sum(rank * (hers - his) for rank, hers, his in columns)

    gaps = [
        largest(model, [gap(agent, other)], len(holds))
        for agent, seen in enumerate(instance.neighbours)
        for other in seen
    ]
    return Program(lambda value: Choice(picked(holds, value)), sum(gaps))


def _placing(model: CpModel, instance: NetworkInstance, holds: Matrix) -> Program:
    """The items are laid on the vertices, and each agent goes where her item is."""
    lies = permutation(model, len(holds))
    for item, other in permutations(range(len(holds)), 2):
        in_sight = model.new_bool_var("")
        for vertex, seen in enumerate(instance.neighbours):
            model.add(lies[item][vertex] + sum(lies[other][v] for v in seen) <= 1 + in_sight)
        enviers = [
            row[item]
            for row, rank in zip(holds, instance.ranks, strict=True)
            if rank[other] < rank[item]
        ]
        model.add_at_most_one([in_sight, *enviers])

    def read(value: Value) -> Choice:
        picks, vertex_of = picked(holds, value), picked(lies, value)
        return Choice(picks, [vertex_of[item] for item in picks])

    return Program(read)
