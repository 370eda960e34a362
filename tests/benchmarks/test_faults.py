"""Each fault is real and its parent is not at fault, shown without the verifier."""

import pytest

from benchmarks.faults import FAULTS, SOUND
from envykit import InputError, Reduction, SolverError, check, reduce, solutions, solve


def failure(kind, source, witness=None, limit=40):
    """How the reduction fails on the source, or None."""
    reduction = kind()
    if isinstance(kind.source, str):
        source = source.asking(kind.source)
    if reduction.unmet_promise(source):
        return None
    try:
        target = reduce(kind, source)
        if solve(source).answer != solve(target).answer:
            return "the answers differ"
        witnesses = [
            found.allocation if found.witness is None else found.witness
            for found in solutions(source, limit=limit)
        ]
        for given in witnesses if witness is None else [witness]:
            if not check(target, reduction.forward(source, given)).ok:
                return f"forward fails on {given}"
        for found in solutions(target, limit=limit):
            if not check(source, reduction.backward(source, found)).ok:
                return f"backward fails on {found}"
    except (InputError, SolverError) as error:
        return f"refused: {error}"
    return None


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.reduction.__name__)
def test_fault_fails_on_its_example_and_its_parent_does_not(fault):
    if fault.witness is not None:
        assert check(fault.example, fault.witness, fault.parent.source).ok
    assert failure(fault.reduction, fault.example, fault.witness) is not None
    assert failure(fault.parent, fault.example, fault.witness) is None


def test_the_set_is_wide_and_described():
    assert len(FAULTS) >= 54
    assert len({sound.source for sound in SOUND}) == 19
    for sound in SOUND:
        assert sound.__bases__ == (Reduction,)
        assert sound().provides("forward") and sound().provides("backward")
    for fault in FAULTS:
        assert len(fault.description.splitlines()) == 1
