"""Binary numbers, lowest bit first, for sums too wide to order-encode."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from itertools import combinations, product, zip_longest
from math import prod

from envykit.sat.cnf import FALSE, TRUE, Cnf

Bits = Sequence[int]


def scaled(weight: int, literal: int = TRUE) -> Bits:
    """`weight` if the literal is true, else 0."""
    return [literal if weight >> place & 1 else FALSE for place in range(weight.bit_length())]


def summed(cnf: Cnf, numbers: Iterable[Bits]) -> Bits:
    columns = [
        deque(x for x in bits if x != FALSE) for bits in zip_longest(*numbers, fillvalue=FALSE)
    ]
    result = []
    for place, column in enumerate(columns):
        while len(column) > 1:
            inputs = [column.popleft() if column else FALSE for _ in range(3)]
            parity, carry = cnf.several(2)
            for signs in product((1, -1), repeat=3):
                cnf.add(*(-s * x for s, x in zip(signs, inputs, strict=True)), prod(signs) * parity)
            for p, q in combinations(inputs, 2):
                cnf.add(-p, -q, carry)
                cnf.add(p, q, -carry)
            column.append(parity)
            if place + 1 == len(columns):
                columns.append(deque())
            columns[place + 1].append(carry)
        result.append(column[0] if column else FALSE)
    return result


def require_not_above(cnf: Cnf, low: Bits, high: Bits, when: int = TRUE) -> None:
    """`when` implies low <= high."""
    undecided = when
    for p, q in reversed(list(zip_longest(low, high, fillvalue=FALSE))):
        still = cnf.new()
        cnf.add(-undecided, -p, q)
        cnf.add(-undecided, -p, still)
        cnf.add(-undecided, q, still)
        undecided = still
