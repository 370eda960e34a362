"""Certificate folders: an instance, its result, and a DRAT proof for "no" or for optimality."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from envykit.certificates.drat import proof_fault
from envykit.certificates.proving import refute
from envykit.definitions import Complaint, Verdict, check_solution
from envykit.errors import InputError, SolverError
from envykit.formats import dumps, load, load_result
from envykit.formats.output import write_whole
from envykit.problems import Problem, Solution, as_problem
from envykit.sat.encoders import VERSION, encode_within, encoding_name
from envykit.sat.export import dimacs_lines
from envykit.solving.results import Result

INSTANCE, RESULT, FORMULA, PROOF = "instance.json", "result.json", "formula.cnf", "proof.drat"


class _Rejected(Exception):
    """The folder does not establish its result."""


def write_certificate(
    problem: Any, result: Result, folder: str | os.PathLike[str], *, time_limit: float | None = None
) -> None:
    """Store `result` with what a sceptic needs. Raises TimeoutError if the proof takes too long."""
    path = Path(folder)
    if result.answer == "unknown":
        raise InputError("an unknown answer has no certificate", file=str(path))
    _require_replaceable(path)
    posed = as_problem(problem).asking(result.question, result.bound)
    files = {INSTANCE: dumps(posed)}
    cap = _refuted_cap(posed, result.answer, result.value)
    if cap is not None:
        refutation = refute(posed, cap, time_limit)
        if refutation is None:
            raise SolverError(f"sat finds a solution that {result.method} had ruled out")
        files |= {FORMULA: refutation.formula, PROOF: refutation.proof}
    record = result.to_json() | {
        "encoding": {"name": encoding_name(posed), "version": VERSION},
        "instance_sha256": _digest(files[INSTANCE]),
    }
    # The result goes last, so an interrupted write never leaves a folder that passes as whole.
    files[RESULT] = json.dumps(record, indent=2) + "\n"
    try:
        path.mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            write_whole(path / name, text)
        for name in {FORMULA, PROOF} - set(files):
            (path / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write the folder: {error.strerror}", file=str(path)) from None


def check(
    subject: Any, solution: Any = None, question: str | None = None, bound: int | None = None
) -> Verdict:
    """Check a solution of an instance; or, given only a path, a certificate folder."""
    if solution is None and isinstance(subject, str | os.PathLike):
        return check_certificate(subject)
    if isinstance(solution, Result) and question in (None, solution.question):
        question, bound = solution.question, solution.bound if bound is None else bound
    return check_solution(subject, solution, question, bound)


def check_certificate(folder: str | os.PathLike[str]) -> Verdict:
    """Check the allocation, the proof, and that both are about the folder's own instance."""
    path = Path(folder)
    for name in (INSTANCE, RESULT):
        if not (path / name).is_file():
            raise InputError(f"not a certificate folder: it has no {name}", file=str(path))
    problem, record = load(path / INSTANCE), load_result(path / RESULT)
    try:
        return _check(path, problem, record)
    except (_Rejected, InputError) as reason:
        return Verdict(False, None, (Complaint(str(reason)),))


def _check(path: Path, problem: Problem, record: Mapping[str, Any]) -> Verdict:
    digest = _digest(_read(path / INSTANCE))
    if record.get("instance_sha256", digest) != digest:
        raise _Rejected(f"{INSTANCE} is not the instance that {RESULT} was found for")
    posed, answer = problem.asking(), record.get("answer")
    bound = posed.stated_bound
    if (record.get("question"), record.get("bound")) != (posed.question, bound):
        raise _Rejected(f"{RESULT} and {INSTANCE} differ in their question or bound")
    possible = ["optimal"] if posed.is_cost and posed.bound is None else ["yes", "no"]
    if answer not in possible:
        raise _Rejected(f"the answer must be {' or '.join(possible)}, but is {answer!r}")
    verdict = Verdict(True)
    if answer != "no":
        parts = (record.get(key) for key in ("allocation", "placement", "witness"))
        verdict = check_solution(posed, Solution(*parts))
        if not verdict:
            return verdict
        if record.get("value") != verdict.value:
            stated = Complaint(f"the allocation costs {verdict.value}, not {record.get('value')}")
            return Verdict(False, verdict.value, (stated, *verdict.complaints))
    cap = _refuted_cap(posed, answer, verdict.value)
    if cap is not None:
        _check_proof(path, posed, cap, record.get("encoding"))
    return verdict


def _check_proof(path: Path, problem: Problem, cap: int, encoding: object) -> None:
    if not isinstance(encoding, Mapping) or not {"name", "version"} <= set(encoding):
        raise _Rejected(f"{RESULT} does not name the encoding and its version")
    stored, proof = _read(path / FORMULA), _read(path / PROOF)
    if (encoding["name"], encoding["version"]) == (encoding_name(problem), VERSION):
        formula = "\n".join(dimacs_lines(encode_within(problem, cap))) + "\n"
        clauses = " ".join(line for line in stored.splitlines() if not line.startswith("c"))
        if clauses.split() != formula.split():
            raise _Rejected(f"{FORMULA} is not the encoding of {INSTANCE}")
    else:
        # Another version's formula cannot be tied to the instance, so it counts for nothing.
        refutation = refute(problem, cap)
        if refutation is None:
            raise _Rejected("the current encoding finds a solution that the result rules out")
        formula, proof = refutation
    if (fault := proof_fault(formula, proof)) is not None:
        raise _Rejected(f"{PROOF} does not refute {FORMULA}: {fault}")


def _refuted_cap(problem: Problem, answer: object, value: int | None) -> int | None:
    """The cost that must be shown to be out of reach, if the answer needs a proof."""
    if answer == "no":
        return problem.bound or 0
    return value - 1 if answer == "optimal" and value else None


def _digest(text: str) -> str:
    """Of the JSON content, so that reformatting or new line endings do no harm."""
    try:
        content = json.loads(text, parse_float=str)
    except ValueError as error:
        raise _Rejected(f"{INSTANCE} is not plain UTF-8 JSON: {error}") from None
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def _read(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise _Rejected(f"cannot read {path.name}: {error.strerror}") from None


def _require_replaceable(path: Path) -> None:
    """An earlier certificate may be replaced; the user's own files of the same names may not."""
    clashes = [name for name in (INSTANCE, RESULT, FORMULA, PROOF) if (path / name).exists()]
    if clashes and not ((path / RESULT).is_file() and '"encoding"' in _read(path / RESULT)):
        raise InputError(
            f"it holds {clashes[0]} but is no certificate folder; choose another", file=str(path)
        )
