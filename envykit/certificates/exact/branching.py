"""A branching tree shows that linear rows have no solution in zeros and ones.

The tree lists its nodes depth first. Each is about a case, in which some variables are fixed.

- {"split": v} is followed by the subtrees in which the variable v is 0 and 1.
- {"dual": y} has a multiplier for each row. Their sum cannot hold, which closes the case.
- {"dual": y, "settles": vs} fixes each of vs, as the sum cannot hold with its other value.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypedDict

from envykit.certificates.verdicts import Progressing, Rejected


class Row(NamedTuple):
    """The sum of coefficient times variable is at least `limit`."""

    #: From variables to their coefficients.
    terms: Mapping[int, int]
    limit: int


class Node(TypedDict, total=False):
    split: int
    dual: list[int]
    settles: list[int]


def check_tree(rows: Sequence[Row], tree: Iterable[Node]) -> Progressing[int]:
    """Returns the number of leaves."""
    open_cases: list[dict[int, int]] = [{}]
    leaves = 0
    for number, node in enumerate(tree, 1):
        if number % 100 == 0:
            yield f"{number:,} nodes of the branching tree are checked"
        fixed = open_cases.pop()
        if "split" in node:
            open_cases += [fixed | {node["split"]: 1}, fixed | {node["split"]: 0}]
            continue
        terms, limit = _added_up(rows, node["dual"])
        # By how much the sum exceeds its limit, if each free variable takes its better value.
        room = sum(c * fixed[v] if v in fixed else max(c, 0) for v, c in terms.items()) - limit
        if "settles" in node:
            if any(v in fixed or abs(terms[v]) <= room for v in node["settles"]):
                raise Rejected(f"node {number} does not settle its variables")
            open_cases.append(fixed | {v: int(terms[v] > 0) for v in node["settles"]})
        elif room < 0:
            leaves += 1
        else:
            raise Rejected(f"the rows of node {number} add up to no contradiction")
    if open_cases:
        raise Rejected("the tree leaves a case open")
    return leaves


def _added_up(rows: Sequence[Row], multipliers: Sequence[int]) -> Row:
    terms: Counter[int] = Counter()
    limit = 0
    for row, times in zip(rows, multipliers, strict=True):
        if type(times) is not int or times < 0:
            raise Rejected("a multiplier is negative, or not a whole number")
        if times:
            limit += times * row.limit
            for variable, coefficient in row.terms.items():
                terms[variable] += times * coefficient
    return Row(terms, limit)
