"""Reductions applied to hard sources. The answer comes from solving the source."""

from __future__ import annotations

from itertools import count
from random import Random

from envykit.definitions import check_solution
from envykit.errors import InputError, SolverError
from envykit.generators.deciding import Decision
from envykit.generators.hard_sources import hard_source
from envykit.generators.shuffling import shuffled
from envykit.problems import Instance
from envykit.reductions.application import Application
from envykit.reductions.base import origin
from envykit.reductions.registry import configured
from envykit.solving.answering import solve

_DRAWS = 40


def reduced_instance(name: str, rng: Random, size: int) -> tuple[Instance, Decision | None]:
    """No decision where the source falls in the gap of a gap reduction."""
    applied = _applied(name, rng, size)
    if applied is None:
        raise InputError(f"found no source of size {size} that {name} applies to", "size")
    witness = solve(applied.source, method="sat").witness
    image = None if witness is None else applied.forward(witness)
    assert isinstance(applied.target, Instance)
    target, solution = shuffled(applied.target, rng, image)
    if solution is not None:
        if not (verdict := check_solution(target, solution)):
            raise SolverError(f"{name} maps a witness to a bad allocation: {verdict.reasons[0]}")
        return target, Decision("yes", "the image of the source's witness passed its check")
    weaker = applied.guarantee
    if weaker != applied.source and solve(weaker, method="sat").answer == "yes":
        return target, None
    return target, Decision("no", f"the source was refuted by sat; relies on {name}")


def size_reaching(name: str, agents: int) -> int:
    """The least source size at which a sample target has that many agents."""
    for size in count(3):
        applied = _applied(name, Random(size), size)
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
