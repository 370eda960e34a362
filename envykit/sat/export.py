"""Encodings as DIMACS text."""

from __future__ import annotations

from typing import Any

from envykit.certificates.checking import cost
from envykit.heuristics import any_allocation
from envykit.models import Choice, Instance, Problem, as_problem
from envykit.sat.encoders import VERSION, encode_within, encoding_name
from envykit.sat.encoding import Encoding


def encode(problem: Any, question: str | None = None, bound: int | None = None) -> str:
    """DIMACS CNF, or WCNF for a cost question without a bound; comments map the variables."""
    posed = as_problem(problem).asking(question, bound)
    if not (isinstance(posed, Instance) and posed.is_cost and posed.bound is None):
        return as_dimacs(posed, encode_within(posed, posed.bound or 0))
    # A known allocation's cost keeps the counters small and cuts off no optimum.
    cap = max(cost(posed, Choice(any_allocation(posed))) or 0, 1)
    encoding = encode_within(posed, cap)
    hard, soft = encoding.cnf.clauses, [encoding.costs[0].at_most(k) for k in range(cap)]
    lines = [
        *_comments(posed, encoding),
        f"p wcnf {encoding.cnf.variables} {len(hard) + cap} {cap + 1}",
        *(f"{cap + 1} {' '.join(map(str, clause))} 0" for clause in hard),
        *(f"1 {literal} 0" for literal in soft),
    ]
    return "\n".join(lines) + "\n"


def as_dimacs(problem: Problem, encoding: Encoding) -> str:
    return "\n".join([*_comments(problem, encoding), *dimacs_lines(encoding)]) + "\n"


def dimacs_lines(encoding: Encoding) -> list[str]:
    cnf = encoding.cnf
    clauses = (f"{' '.join(map(str, clause))} 0" for clause in cnf.clauses)
    return [f"p cnf {cnf.variables} {len(cnf.clauses)}", *clauses]


def _comments(problem: Problem, encoding: Encoding) -> list[str]:
    # Escaped to ASCII, so that no name can end its comment line.
    meanings = (
        f"c {x} {text.encode('unicode_escape').decode()}" for x, text in encoding.meanings()
    )
    return [f"c envykit encoding {encoding_name(problem)} version {VERSION}", "c 1 true", *meanings]
