"""Reductions applied to hard sources. The answer is the source's, solved or known beforehand."""

from __future__ import annotations

from itertools import count
from random import Random

from envykit.definitions import check_solution
from envykit.errors import InputError, SolverError
from envykit.generators.deciding import Decision
from envykit.generators.hard_sources import hard_source
from envykit.generators.labelled_sources import SMALLEST_SIZE, labelled_source
from envykit.generators.shuffling import shuffled
from envykit.problems import Instance, Solution
from envykit.reductions.application import Application
from envykit.reductions.base import origin
from envykit.reductions.registry import configured
from envykit.solving.answering import solve

_DRAWS = 40
_YES = Decision("yes", "the image of the source's witness passed its check")


def reduced_instance(name: str, rng: Random, size: int) -> tuple[Instance, Decision | None]:
    """No decision where the source falls in the gap of a gap reduction."""
    applied = _applied(name, rng, size)
    if applied is None:
        raise InputError(f"found no source of size {size} that {name} applies to", "size")
    witness = solve(applied.source, method="sat").witness
    target, solution = _shuffled_target(applied, witness, rng)
    if solution is not None:
        return target, _YES
    weaker = applied.guarantee
    if weaker != applied.source and solve(weaker, method="sat").answer == "yes":
        return target, None
    return target, Decision("no", f"the source was refuted by sat; relies on {name}")


def labelled_instance(
    name: str, rng: Random, size: int, kind: str, is_yes: bool
) -> tuple[Instance, Decision]:
    """The reduction applied to a source of that kind, with no solving."""
    applied, witness = _applied_to_labelled(name, rng, size, kind, is_yes)
    target, solution = _shuffled_target(applied, witness, rng)
    if solution is None:
        return target, Decision("no", f"the source has no solution, by {kind}; relies on {name}")
    parts = {"allocation": solution.allocation, "placement": solution.placement}
    return target, _YES._replace(witness={key: part for key, part in parts.items() if part})


def _applied_to_labelled(
    name: str, rng: Random, size: int, kind: str, is_yes: bool
) -> tuple[Application, object]:
    reduction = configured(name, rng.getrandbits(32), False, {})
    source, witness = labelled_source(rng, kind, origin(reduction).name, size, is_yes)
    if (unmet := reduction.unmet_promise(source)) is not None:
        raise InputError(f"{name} does not apply to a {kind} source: {unmet}", "source")
    return Application(reduction, source), witness


def _shuffled_target(
    applied: Application, witness: object, rng: Random
) -> tuple[Instance, Solution | None]:
    """With the checked image of the witness, if there is one."""
    image = None if witness is None else applied.forward(witness)
    assert isinstance(applied.target, Instance)
    target, solution = shuffled(applied.target, rng, image)
    if solution is not None and not (verdict := check_solution(target, solution)):
        name = applied.reduction.name
        raise SolverError(f"{name} maps a witness to a bad allocation: {verdict.reasons[0]}")
    return target, solution


def size_reaching(name: str, agents: int, kind: str | None = None) -> int:
    """The least source size at which a sample target has that many agents."""
    for size in count(3 if kind is None else SMALLEST_SIZE):
        if kind is None:
            applied = _applied(name, Random(size), size)
        else:
            applied, _ = _applied_to_labelled(name, Random(size), size, kind, True)
        if applied is not None and applied.target.measures()["n"] >= agents:
            return size
        if size > agents + _DRAWS:
            break
    raise InputError(f"{name} gives no target of {agents} agents", "agents")


def _applied(name: str, rng: Random, size: int) -> Application | None:
    """Falls back on the reduction's own sampler where hard sources miss its promise."""
    reduction = configured(name, rng.getrandbits(32), False, {})
    for draw in range(2 * _DRAWS):
        source = (
            hard_source(rng, origin(reduction).name, size)
            if draw < _DRAWS
            else origin(reduction).admit(reduction.sample(rng, size))
        )
        if reduction.unmet_promise(source) is None:
            return Application(reduction, source)
    return None
