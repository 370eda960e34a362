"""A question as a formula for another solver."""

from __future__ import annotations

from typing import Any

from envykit.algorithms.heuristics import any_allocation
from envykit.definitions.checking import cost
from envykit.problems import Choice, as_problem
from envykit.sat.encoders import encode_within
from envykit.sat.export import as_dimacs, comment_lines


def encode(problem: Any, question: str | None = None, bound: int | None = None) -> str:
    """DIMACS CNF, or WCNF for a cost question without a bound; comments map the variables."""
    posed = as_problem(problem).asking(question, bound)
    if not (posed.is_cost and posed.bound is None):
        return as_dimacs(posed, encode_within(posed, posed.bound or 0))
    # A known allocation's cost keeps the counters small and cuts off no optimum.
    cap = max(cost(posed, Choice(any_allocation(posed))) or 0, 1)
    encoding = encode_within(posed, cap)
    hard, soft = encoding.cnf.clauses, [encoding.costs[0].at_most(k) for k in range(cap)]
    lines = [
        *comment_lines(posed, encoding),
        f"p wcnf {encoding.cnf.variables} {len(hard) + cap} {cap + 1}",
        *(f"{cap + 1} {' '.join(map(str, clause))} 0" for clause in hard),
        *(f"1 {literal} 0" for literal in soft),
    ]
    return "\n".join(lines) + "\n"
