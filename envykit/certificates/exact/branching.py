"""A branching tree shows that linear rows have no solution in zeros and ones.

The tree lists its nodes depth first. An inner node is a variable's number, and is followed by the
subtrees in which that is 0 and 1. A leaf is a dual solution: it gives some rows, by number, each a
positive multiplier, and their sum cannot hold whatever the variables that are still free may be.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from envykit.certificates.verdicts import Progressing, Rejected


class Row(NamedTuple):
    """The sum of coefficient times variable is at most `limit`."""

    #: From variables to their coefficients.
    terms: Mapping[int, int]
    limit: int


Multipliers = Sequence[Sequence[int]]


def added_up(rows: Sequence[Row], multipliers: Multipliers) -> Row:
    terms: Counter[int] = Counter()
    limit = 0
    for number, times in multipliers:
        if type(times) is not int or times < 0 or number < 0:
            raise Rejected("a multiplier is not a positive whole number")
        for variable, coefficient in rows[number].terms.items():
            terms[variable] += times * coefficient
        limit += times * rows[number].limit
    return Row(terms, limit)


def is_impossible(row: Row, fixed: Mapping[int, int]) -> bool:
    least = sum(c * fixed[v] if v in fixed else min(c, 0) for v, c in row.terms.items())
    return least > row.limit


def check_tree(rows: Sequence[Row], tree: Iterable[int | Multipliers]) -> Progressing[int]:
    """Returns the number of leaves."""
    open_cases: list[dict[int, int]] = [{}]
    leaves = 0
    for node in tree:
        fixed = open_cases.pop()
        if isinstance(node, int):
            open_cases += [fixed | {node: 1}, fixed | {node: 0}]
            continue
        leaves += 1
        if not is_impossible(added_up(rows, node), fixed):
            raise Rejected(f"the rows of leaf {leaves} add up to no contradiction")
        yield f"{leaves:,} leaves of the branching tree are checked"
    if open_cases:
        raise Rejected("the tree leaves a case open")
    return leaves
