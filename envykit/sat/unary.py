"""Order-encoded whole numbers and their sums (totalizers that skip unreachable values)."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from envykit.sat.cnf import FALSE, TRUE, Cnf


class Unary(NamedTuple):
    """`literals[i]` says that the number is at least `values[i]`; the first is TRUE."""

    values: Sequence[int]
    literals: Sequence[int]

    def at_least(self, value: int) -> int:
        position = bisect_left(self.values, value)
        return self.literals[position] if position < len(self.values) else FALSE

    def at_most(self, value: int) -> int:
        return -self.at_least(value + 1)

    def steps(self) -> Iterable[tuple[int, int]]:
        return zip(self.values, self.literals, strict=True)

    def read(self, true: set[int]) -> int:
        return max(value for value, literal in self.steps() if literal in true)


def constant(value: int) -> Unary:
    return Unary((value,), (TRUE,))


def bit(literal: int, weight: int = 1) -> Unary:
    return Unary((0, weight), (TRUE, literal))


def unknown(cnf: Cnf, values: Sequence[int]) -> Unary:
    """A new number that takes one of the ascending `values`."""
    literals = cnf.several(len(values) - 1)
    cnf.clauses += [(low, -high) for low, high in pairwise(literals)]
    return Unary(values, [TRUE, *literals])


def total(
    cnf: Cnf, terms: Iterable[Unary], top: int, *, up: bool = True, down: bool = True
) -> Unary:
    """The sum of `terms`, where every sum from `top` upwards reads as `top` or more.

    With `up` alone the result may overstate the sum, which suffices for an upper bound on it;
    with `down` alone it may understate it, which suffices for a lower bound.
    """
    offset, parts = 0, []
    for term in terms:
        least = term.values[0]
        offset += least
        if len(term.values) > 1:
            parts.append(Unary([v - least for v in term.values], term.literals) if least else term)
    if not parts or top <= offset:
        return constant(offset)
    # Smallest first keeps the tree balanced, and keeps neighbouring terms together.
    heap = [(part.values[-1], position, part) for position, part in enumerate(parts)]
    heapify(heap)
    for position in range(len(parts), 2 * len(parts) - 1):
        (size, _, a), (other, _, b) = heappop(heap), heappop(heap)
        heappush(heap, (size + other, position, _merge(cnf, a, b, top - offset, up, down)))
    values, literals = heap[0][2]
    return Unary([value + offset for value in values] if offset else values, literals)


def _merge(cnf: Cnf, a: Unary, b: Unary, top: int, up: bool, down: bool) -> Unary:
    (xs, ps), (ys, qs) = a, b
    sums = sorted({x + y for x in xs for y in ys if x + y < top})
    if xs[-1] + ys[-1] >= top:
        sums.append(top)
    result = unknown(cnf, sums)
    add = cnf.clauses.append
    if up:
        reached = dict(result.steps()).get
        highest = result.literals[-1]
        for x, p in zip(xs, ps, strict=True):
            for y, q in zip(ys, qs, strict=True):
                out = reached(x + y, highest)
                if x and y:
                    add((-p, -q, out))
                elif x or y:
                    add((-p if x else -q, out))
                if x + y >= top:
                    break
            if x >= top:
                break
    if down:
        beyond = dict(zip(sums, result.literals[1:], strict=False))
        more_b = list(zip(ys, (*qs[1:], 0), strict=True))
        for x, p in zip(xs, (*ps[1:], 0), strict=True):
            for y, q in more_b:
                if x + y not in beyond:
                    break
                out = -beyond[x + y]
                add((p, q, out) if p and q else (p or q, out))
    return result


def require_at_most(cnf: Cnf, terms: Sequence[Unary], limit: Unary) -> None:
    for value, literal in total(cnf, terms, limit.values[-1] + 1, down=False).steps():
        cnf.add(-literal, limit.at_least(value))


def require_at_least(cnf: Cnf, terms: Sequence[Unary], least: int, when: int = TRUE) -> None:
    if least == 1:
        cnf.add(-when, *(term.at_least(1) for term in terms))
        return
    spare = sum(term.values[-1] for term in terms) - least
    if spare < least:
        # Counting what is missing needs the smaller counter.
        missing = total(cnf, map(_shortfall, terms), spare + 1, down=False)
        cnf.add(-when, missing.at_most(spare))
    else:
        cnf.add(-when, total(cnf, terms, least, up=False).at_least(least))


def require_sum(cnf: Cnf, terms: Sequence[Unary], result: Unary) -> None:
    if tuple(result.values) == (1,) and all(tuple(term.values) == (0, 1) for term in terms):
        cnf.exactly_one([term.literals[1] for term in terms])
        return
    summed = total(cnf, terms, result.values[-1] + 1)
    for one, other in ((summed, result), (result, summed)):
        for value, literal in one.steps():
            cnf.add(-literal, other.at_least(value))


def _shortfall(term: Unary) -> Unary:
    most = term.values[-1]
    values = [most - value for value in reversed(term.values)]
    return Unary(values, [TRUE, *(-literal for literal in reversed(term.literals[1:]))])
