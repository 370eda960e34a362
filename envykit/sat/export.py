"""Encodings as DIMACS text."""

from __future__ import annotations

from envykit.problems import Problem
from envykit.sat.encoders import VERSION, encoding_name
from envykit.sat.encoding import Encoding


def as_dimacs(problem: Problem, encoding: Encoding) -> str:
    return "\n".join([*comment_lines(problem, encoding), *dimacs_lines(encoding)]) + "\n"


def dimacs_lines(encoding: Encoding) -> list[str]:
    cnf = encoding.cnf
    clauses = (f"{' '.join(map(str, clause))} 0" for clause in cnf.clauses)
    return [f"p cnf {cnf.variables} {len(cnf.clauses)}", *clauses]


def comment_lines(problem: Problem, encoding: Encoding) -> list[str]:
    # Escaped to ASCII, so that no name can end its comment line.
    meanings = (
        f"c {x} {text.encode('unicode_escape').decode()}" for x, text in encoding.meanings()
    )
    return [f"c envykit encoding {encoding_name(problem)} version {VERSION}", "c 1 true", *meanings]
