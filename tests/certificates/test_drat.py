import pytest

from envykit.certificates.drat import proof_fault

FORMULA = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"


def test_dratify(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert proof_fault(FORMULA, "1 0\n0\n") is None
    assert proof_fault(FORMULA, "0\n") is not None
    assert proof_fault(FORMULA.replace("-1 -2", "-1 2"), "1 0\n0\n") is not None


@pytest.mark.parametrize(
    ("said", "passes"), [("s VERIFIED", True), ("s NOT VERIFIED", False), ("", False)]
)
def test_only_drat_trims_verdict_line_counts(monkeypatch, tmp_path, said, passes):
    mock = tmp_path / "drat-trim"
    mock.write_text(f"#!/bin/sh\nprintf 'c parsing\\n\\r{said}\\n'\n")
    mock.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert (proof_fault(FORMULA, "") is None) == passes
