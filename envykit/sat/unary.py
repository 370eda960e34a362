"""Order-encoded whole numbers and their sums (totalizers that skip unreachable values)."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from itertools import islice, pairwise
from typing import NamedTuple

from envykit.sat.cnf import FALSE, TRUE, Cnf, Pattern

#: The values of each term of a sum, less its least.
Shapes = Sequence[tuple[int, ...]]

_MOST_INPUTS_REMEMBERED = 100


class Unary(NamedTuple):
    """`literals[i]` says that the number is at least `values[i]`; the first is TRUE."""

    values: Sequence[int]
    literals: Sequence[int]

    def at_least(self, value: int) -> int:
        position = bisect_left(self.values, value)
        return self.literals[position] if position < len(self.values) else FALSE

    def at_most(self, value: int) -> int:
        position = bisect_right(self.values, value)
        return -self.literals[position] if position < len(self.values) else TRUE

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
    if len(values) == 2:
        return Unary(values, (TRUE, cnf.new()))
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
    offset, shapes, inputs = 0, [], list[int]()
    for values, literals in terms:
        offset += values[0]
        if len(values) > 1:
            shapes.append(tuple([v - values[0] for v in values] if values[0] else values))
            inputs += literals[1:]
    if not shapes or top <= offset:
        return constant(offset)
    if len(shapes) == 1:
        return Unary([value + offset for value in shapes[0]], [TRUE, *inputs])
    if len(inputs) > _MOST_INPUTS_REMEMBERED:
        values, literals = _tree(cnf, shapes, inputs, top - offset, up, down)
    else:
        pattern, (values, outputs) = _pattern(tuple(shapes), top - offset, up, down)
        renamed = cnf.stamp(pattern, inputs)
        literals = [renamed[x] for x in outputs]
    return Unary([value + offset for value in values] if offset else values, literals)


@lru_cache(maxsize=256)
def _pattern(shapes: Shapes, top: int, up: bool, down: bool) -> tuple[Pattern, Unary]:
    """Sums of one shape recur by the thousand, and renaming clauses beats building them."""
    scratch = Cnf()
    inputs = scratch.several(sum(len(values) - 1 for values in shapes))
    result = _tree(scratch, shapes, inputs, top, up, down)
    return Pattern.of(scratch), result


def _tree(cnf: Cnf, shapes: Shapes, inputs: list[int], top: int, up: bool, down: bool) -> Unary:
    literals = iter(inputs)
    parts = [Unary(values, [TRUE, *islice(literals, len(values) - 1)]) for values in shapes]
    # Smallest first keeps the tree balanced, and keeps neighbouring terms together.
    heap = [(part.values[-1], position, part) for position, part in enumerate(parts)]
    heapify(heap)
    for position in range(len(parts), 2 * len(parts) - 1):
        (size, _, a), (other, _, b) = heappop(heap), heappop(heap)
        heappush(heap, (size + other, position, _merge(cnf, a, b, top, up, down)))
    return heap[0][2]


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


def how_many(cnf: Cnf, literals: Iterable[int]) -> Unary:
    """The exact number that are true."""
    bits = [bit(x) for x in literals if x != FALSE]
    return total(cnf, bits, len(bits))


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
        shortfalls = (subtracted(term.values[-1], term) for term in terms)
        missing = total(cnf, shortfalls, spare + 1, down=False)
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


def subtracted(whole: int, part: Unary) -> Unary:
    values = [whole - value for value in reversed(part.values)]
    return Unary(values, [TRUE, *(-literal for literal in reversed(part.literals[1:]))])
