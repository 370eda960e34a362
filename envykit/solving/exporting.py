"""A question as a formula for another solver."""

from __future__ import annotations

from envykit.algorithms.heuristics import any_allocation
from envykit.definitions.checking import cost
from envykit.errors import InputError
from envykit.problems import Choice, as_problem
from envykit.sat.encoders import encode_within
from envykit.sat.export import as_dimacs, as_wcnf, exported
from envykit.solving.constrained import first_allocation


def encode(
    problem: object,
    question: str | None = None,
    bound: int | None = None,
    *,
    wcnf_2022: bool = False,
) -> str:
    """A question as DIMACS text: CNF, or WCNF for a cost question without a bound.

    The CNF is satisfiable exactly when the answer is yes. The least cost of the WCNF is the
    optimum. Comments say what the variables mean.

    Args:
        problem: An instance, or a source problem. A `CustomProblem` has no encoding.
        question: Overrides the problem's own.
        bound: For a cost question, the most that a solution may cost; for a graph, `k`.
        wcnf_2022: Write WCNF as the MaxSAT Evaluation has since 2022: no `p` line, and `h`
            before each hard clause.

    >>> from envykit import HouseInstance
    >>> rivals = HouseInstance(["ann", "bo"], ["x", "y"], {"ann": ["x"], "bo": ["x"]})
    >>> encode(rivals, "ef").splitlines()[0]
    'c envykit encoding house/ef version 2'
    >>> "h 1 0" in encode(rivals, "envious", wcnf_2022=True).splitlines()
    True
    """
    posed = as_problem(problem).asking(question, bound)
    if not (posed.is_cost and posed.bound is None):
        if wcnf_2022:
            raise InputError("only a cost question without a bound gives WCNF", "--wcnf-2022")
        return as_dimacs(exported(posed, encode_within(posed, posed.bound or 0)))
    start = first_allocation(posed) if posed.is_constrained else Choice(any_allocation(posed))
    if start is None:
        encoding, wishes = encode_within(posed, posed.highest_cost + 1), []
    else:
        # A known allocation's cost keeps the counters small and cuts off no optimum.
        cap = max(cost(posed, start) or 0, 1)
        encoding = encode_within(posed, cap)
        wishes = [encoding.costs[0].at_most(k) for k in range(cap)]
    return as_wcnf(exported(posed, encoding), wishes, since_2022=wcnf_2022)
