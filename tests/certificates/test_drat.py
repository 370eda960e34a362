import sys
from random import Random

import pytest

from envykit.certificates.drat import check_proof, proof_fault, read_formula
from envykit.certificates.verdicts import Rejected, finished

FORMULA = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"


@pytest.fixture(params=["compiled", "pure Python"])
def checker(request, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    if request.param != "compiled":
        monkeypatch.setitem(sys.modules, "cdclkit_native", None)
    return request.param


def test_dratify(checker):
    checked = finished(check_proof(read_formula(FORMULA), "c a remark\n1 0 d 1 2 0\r\n0"))
    assert checker in checked.checkers[0] and (checked.steps, checked.is_trivial) == (3, False)
    for proof in ("0\n", "1 0\n", "1 0\n0\n2", "3 0\n0\n", "d 1 2 0\n1 0\n0\n"):
        assert proof_fault(FORMULA, proof) is not None
    assert proof_fault(FORMULA.replace("-1 -2", "-1 2"), "1 0\n0\n") is not None


def test_a_unit_whose_reason_is_deleted_cannot_be_negated(checker):
    """dratify's own RAT test accepts this refutation of a satisfiable formula."""
    assert proof_fault("p cnf 2 2\n1 0\n-1 2 0\n", "d -1 2 0\n-2 0\n0\n") is not None


def test_no_random_proof_refutes_a_satisfiable_formula(checker):
    rng = Random(0)

    def clause(length):
        return [rng.choice((v, -v)) for v in rng.choices(range(1, 5), k=length)]

    for _ in range(300):
        # Setting every variable to true satisfies it.
        clauses = [[*clause(rng.randint(0, 2)), rng.randint(1, 4)] for _ in range(6)]
        steps = [rng.choice([["d", *rng.choice(clauses)], clause(1), clause(2)]) for _ in range(4)]
        formula, proof = (" 0\n".join(" ".join(map(str, c)) for c in x) for x in (clauses, steps))
        assert "step" in proof_fault(f"p cnf 4 6\n{formula} 0\n", f"{proof} 0\n0\n")


def test_a_second_opinion_can_overrule_drat_trim(monkeypatch, tmp_path):
    mock_drat_trim(monkeypatch, tmp_path, "s VERIFIED")
    formula = read_formula(FORMULA)
    assert len(finished(check_proof(formula, "1 0\n0\n", second_opinion=True)).checkers) == 3
    with pytest.raises(Rejected):
        finished(check_proof(formula, "0\n", second_opinion=True))


def mock_drat_trim(monkeypatch, folder, said):
    mock = folder / "drat-trim"
    mock.write_text(f"#!/bin/sh\nprintf 'c parsing\\n\\r{said}\\n'\n")
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


@pytest.mark.parametrize(
    ("said", "passes"), [("s VERIFIED", True), ("s NOT VERIFIED", False), ("", False)]
)
def test_only_drat_trims_verdict_line_counts(monkeypatch, tmp_path, said, passes):
    mock_drat_trim(monkeypatch, tmp_path, said)
    assert (proof_fault(FORMULA, "") is None) == passes
