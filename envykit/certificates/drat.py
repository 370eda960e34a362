"""Checking DRAT proofs: by drat-trim where it is on PATH, and otherwise by dratify."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path


def proof_fault(formula: str, proof: str) -> str | None:
    """Why the text `proof` does not refute the DIMACS text `formula`, or None if it does."""
    program = shutil.which("drat-trim")
    return _drat_trim(program, formula, proof) if program else _dratify(formula, proof)


def _dratify(formula: str, proof: str) -> str | None:
    import dratify

    try:
        outcome = dratify.check_proof(dratify.parse_dimacs(formula), proof)
    except ValueError as error:
        return str(error)
    return None if outcome.ok and outcome.reached_empty else outcome.reason


def _drat_trim(program: str, formula: str, proof: str) -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "formula.cnf"), Path(folder, "proof.drat")]
        for path, text in zip(paths, (formula, proof), strict=True):
            path.write_text(text, encoding="utf-8")
        run = subprocess.run([program, *paths], capture_output=True, check=False)
    # The verdict line is the one signal that all its versions share; exit codes vary.
    verified = b"s VERIFIED" in map(bytes.strip, run.stdout.splitlines())
    return None if verified else "drat-trim did not verify it"
