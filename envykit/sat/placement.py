"""location-lef: match agents to items and items to vertices; an agent stands where her item is."""

from __future__ import annotations

from itertools import pairwise
from random import Random

from envykit.problems import Choice, NetworkInstance
from envykit.sat.cnf import FALSE, Cnf
from envykit.sat.encoding import Encoding, chosen, grouped, holdings


def encode_placement(instance: NetworkInstance, cap: int, explicit: bool) -> Encoding:
    cnf, n = Cnf(), len(instance.agents)
    holds, lies = _permutation(cnf, n), _permutation(cnf, n)
    # beside[o][p]: the holder of item o sees the holder of item p.
    beside = [cnf.several(n) for _ in range(n)]
    for vertex, seen in enumerate(instance.neighbours):
        for other in range(n):
            in_view = cnf.any_of(lies[other][neighbour] for neighbour in seen)
            for item in range(n):
                if item != other:
                    cnf.add(-lies[item][vertex], -in_view, beside[item][other])
    degrees = sorted({len(seen) for seen in instance.neighbours})
    crowded = [
        {
            d: cnf.any_of(x for v, x in row.items() if len(instance.neighbours[v]) >= d)
            for d in degrees
        }
        for row in lies
    ]
    for row, tiers in zip(holds, instance.tiers, strict=True):
        better: list[int] = []
        for tier in tiers:
            too_many = next((d for d in degrees if d > n - 1 - len(better)), None)
            for item in tier:
                cnf.clauses += [(-row[item], -beside[item][other]) for other in better]
                # Her neighbours' items must all come from those that she does not prefer.
                cnf.add(-row[item], -(FALSE if too_many is None else crowded[item][too_many]))
            better += tier
    if not explicit:
        _order_twins(cnf, instance, lies)

    def decode(true: set[int], rng: Random | None) -> Choice:
        held, vertex_of = chosen(holds, true), chosen(lies, true)
        return Choice(held, [vertex_of[item] for item in held])

    return Encoding(
        cnf,
        decode,
        lambda: (
            holdings(holds, instance.agents, "holds", instance.items)
            + holdings(lies, instance.items, "is held on vertex", instance.agents)
        ),
        holds=holds,
    )


def _permutation(cnf: Cnf, n: int) -> list[dict[int, int]]:
    table = [dict(enumerate(cnf.several(n))) for _ in range(n)]
    for i in range(n):
        cnf.exactly_one(list(table[i].values()))
        cnf.exactly_one([row[i] for row in table])
    return table


def _order_twins(cnf: Cnf, instance: NetworkInstance, lies: list[dict[int, int]]) -> None:
    """Vertices that an automorphism swaps take their items in ascending order."""
    sees = [frozenset(seen) for seen in instance.neighbours]
    seen_by = [frozenset(u for u, seen in enumerate(sees) if v in seen) for v in range(len(sees))]
    apart = list(zip(sees, seen_by, strict=True))
    joined = [(out | {v}, back | {v}) for v, (out, back) in enumerate(apart)]
    for twins in grouped(apart) + grouped(joined):
        for u, v in pairwise(twins):
            earlier = FALSE
            for row in lies:
                cnf.add(-row[v], earlier)
                earlier = cnf.either(earlier, row[u])
