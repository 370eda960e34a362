"""Which proofs a certificate gets."""

from __future__ import annotations

import json
from collections.abc import Sequence

from envykit.certificates.finding.hall import find_violators
from envykit.certificates.finding.matching import find_prices
from envykit.certificates.proving import Refutation, refuting
from envykit.certificates.verdicts import Progressing
from envykit.errors import SolverError
from envykit.problems import HouseInstance, Problem

#: By kind, the texts of its files.
Proofs = dict[str, tuple[str, ...]]

_CONFLICTS_A_TURN = 2_000
#: Beside another proof, a DRAT proof is kept if it takes no more turns than this,
_TURNS_FOR_A_SECOND_PROOF = 3
#: and tried if the wanted houses of all agents, times the cap, are no more than this.
_LARGEST_FOR_A_SECOND_PROOF = 100_000


def find_proofs(problem: Problem, cap: int, literal: bool, method: str) -> Progressing[Proofs]:
    """That no solution costs `cap` or less, as `method` has found."""
    proofs: Proofs = {}
    if isinstance(problem, HouseInstance) and not literal and cap >= 0:
        proofs = _polynomial(problem, cap)
        if proofs:
            return proofs | (yield from _quick_drat(problem, cap, method))
    return _drat((yield from refuting(problem, cap, literal)), method)


def _polynomial(instance: HouseInstance, cap: int) -> Proofs:
    if cap == 0 and (violators := find_violators(instance)):
        return {"hall": (_written("violators", violators),)}
    if len(instance.agents) == len(instance.items) and (prices := find_prices(instance, cap)):
        return {"matching": (json.dumps({"prices": prices}, indent=2) + "\n",)}
    return {}


def _quick_drat(instance: HouseInstance, cap: int, method: str) -> Progressing[Proofs]:
    """Any DRAT checker can check this one, so it is worth a little time."""
    wanted = sum(len(instance.items) - len(tiers[-1]) for tiers in instance.tiers)
    if wanted * (cap + 1) > _LARGEST_FOR_A_SECOND_PROOF:
        return {}
    search = refuting(instance, cap, False, _CONFLICTS_A_TURN)
    try:
        for _ in range(1 + _TURNS_FOR_A_SECOND_PROOF):
            yield next(search)
    except StopIteration as end:
        return _drat(end.value, method)
    search.close()
    return {}


def _drat(refutation: Refutation | None, method: str) -> Proofs:
    if refutation is None:
        raise SolverError(f"sat finds a solution that {method} had ruled out")
    return {"drat": refutation}


def _written(key: str, entries: Sequence[object]) -> str:
    """JSON with an entry a line."""
    lines = ",\n".join(json.dumps(entry, separators=(",", ":")) for entry in entries)
    return f'{{"{key}": [\n{lines}\n]}}\n'
