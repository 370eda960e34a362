"""A second encoding of every question, with no pruning and no symmetry breaking.

It shares no clause-writing code with `envykit.sat`, and is meant for small instances.
"""

from __future__ import annotations

from collections.abc import Callable

from envykit.certificates.literal import allocations, sources
from envykit.certificates.literal.circuit import Circuit
from envykit.problems import Problem
from envykit.sat.export import Export, cleaned

#: Raise this whenever a change alters the clauses of any instance, or even their order.
VERSION = 1

#: By model, or by question. Any other problem is encoded from its rules.
_ENCODERS: dict[str | None, Callable[..., None]] = {
    "house": allocations.house,
    "network": allocations.network,
    "sharing": allocations.sharing,
    "congestion": allocations.congestion,
    "bin-packing": sources.bin_packing,
    "hamiltonian-cycle": sources.hamiltonian_cycle,
}


def literal_name(problem: Problem) -> str:
    return f"literal/{problem.model}/{problem.question}"


def encoder_of(problem: Problem) -> Callable[..., None]:
    return _ENCODERS.get(problem.model) or _ENCODERS.get(problem.question, sources.by_rules)


def encode_literally(problem: Problem, cap: int) -> Export:
    """Its models are the solutions that cost at most `cap`, one each; for yes/no, pass 0."""
    circuit = Circuit()
    encoder_of(problem)(circuit, problem, cap)
    clauses, meanings = cleaned(circuit.clauses), circuit.meanings.items
    return Export(literal_name(problem), VERSION, circuit.variables, clauses, meanings)
