"""Finding many solutions, by blocking each one found."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from envykit.problems import Choice, Problem
from envykit.sat.driver import Driver
from envykit.sat.encoders import encode_within

#: Tries at dealing one model out differently, once no other model is left.
_REDEALS = 8


def every_choice(problem: Problem) -> Iterator[Choice]:
    """Each solution within the bound exactly once."""
    return _enumerate(problem, None)


def varied_choices(problem: Problem, seed: int) -> Iterator[Choice]:
    """Solutions that lie far apart, possibly repeated, and not all of them; fast at any size."""
    return _enumerate(problem, Random(seed))


def _enumerate(problem: Problem, rng: Random | None) -> Iterator[Choice]:
    encoding = encode_within(problem, problem.bound or 0, explicit=rng is None)
    keys = [x for x, _ in encoding.meanings()]
    true: set[int] = set()
    with Driver(encoding.cnf) as driver:
        # A variable in no clause would be missing from the solver's models.
        driver.add((x, -x) for x in keys[-1:])
        while driver.solve():
            true = driver.true_literals
            yield encoding.decode(true, rng)
            driver.add([[-x if x in true else x for x in keys] or [-1]])
            if rng is not None:
                driver.prefer([rng.choice((x, -x)) for x in keys])
    for _ in range(_REDEALS if rng and true else 0):
        yield encoding.decode(true, rng)
