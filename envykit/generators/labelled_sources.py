"""Source problems whose answers are known without solving, by parity or by counting.

A parity source is made of equations whose right sides come from hidden values. One left side is a
sum of others, so changing its right side leaves no solution, and no small part shows the change.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import combinations, product
from random import Random

from envykit.errors import InputError
from envykit.generators.covers import Shape, planted
from envykit.problems import X3C, Formula, Graph, Source
from envykit.problems.sampling import mixed, names

#: A source, and its witness if the answer is yes.
Labelled = tuple[Source, list[int] | list[str] | list[list[str]] | None]

KINDS = ("parity", "counting")
SMALLEST_SIZE = 9


def labelled_source(rng: Random, kind: str, question: str, size: int, is_yes: bool) -> Labelled:
    """`size` counts variables, vertices or elements, and is rounded down to what fits."""
    if (kind, question) not in _SOURCES:
        raise InputError(f"there is no {kind} source for {question}", "source")
    if size < SMALLEST_SIZE:
        raise InputError(f"a {kind} source needs a size of at least {SMALLEST_SIZE}", "size")
    return _SOURCES[kind, question](rng, size, is_yes)


def _parity(bits: int) -> int:
    return bits.bit_count() % 2


def _implied(left_sides: Sequence[int]) -> int | None:
    """The position of a sum of other left sides, each a bit mask: the one that takes the most."""
    pivots: dict[int, tuple[int, int]] = {}
    terms: dict[int, int] = {}
    for position, mask in enumerate(left_sides):
        used = 1 << position
        while mask and mask.bit_length() in pivots:
            other, its_terms = pivots[mask.bit_length()]
            mask, used = mask ^ other, used ^ its_terms
        if mask:
            pivots[mask.bit_length()] = (mask, used)
        else:
            terms[position] = used.bit_count()
    return max(terms, key=terms.__getitem__, default=None)


def _right_sides(left_sides: Sequence[int], hidden: int, is_yes: bool) -> list[int]:
    changed = None if is_yes else _implied(left_sides)
    assert is_yes or changed is not None
    return [_parity(mask & hidden) ^ (i == changed) for i, mask in enumerate(left_sides)]


def _formula(rng: Random, size: int, is_yes: bool) -> Labelled:
    """Each variable is in three equations of three. One more equation makes them dependent."""
    triples: list[Sequence[int]] = []
    while not triples or any(len(set(triple)) < 3 for triple in triples):
        triples = list(zip(*(mixed(rng, range(size)) for _ in range(3)), strict=True))
    triples.append(rng.sample(range(size), 3))
    hidden = rng.getrandbits(size)
    sums = _right_sides([sum(1 << x for x in triple) for triple in triples], hidden, is_yes)
    clauses = [
        [-(x + 1) if value else x + 1 for x, value in zip(triple, wrong, strict=True)]
        for triple, wanted in zip(triples, sums, strict=True)
        for wrong in product((0, 1), repeat=3)
        if sum(wrong) % 2 != wanted
    ]
    witness = [x + 1 if hidden >> x & 1 else -(x + 1) for x in range(size)]
    return Formula(mixed(rng, clauses), size, question="sat"), witness if is_yes else None


def _crowded_formula(rng: Random, size: int, is_yes: bool) -> Labelled:
    """Each variable is an edge that points to one of its ends, and no vertex takes more than two.

    Two random cycles fill every vertex. One more edge is too many, unless it may point nowhere.
    """
    count = (size - 1) // 2
    *literals, extra = (rng.choice((x, -x)) for x in mixed(rng, range(1, 2 * count + 2)))
    #: Per vertex, a literal for each edge, which says that the edge points there.
    arriving: list[list[int]] = [[] for _ in range(count)]
    for half in (literals[:count], literals[count:]):
        tour = mixed(rng, range(count))
        for step, literal in enumerate(half):
            arriving[tour[step]].append(literal)
            arriving[tour[step - 1]].append(-literal)
    one, other = rng.sample(arriving, 2)
    one.append(extra)
    other.append(extra if is_yes else -extra)
    clauses = [[-x for x in three] for here in arriving for three in combinations(here, 3)]
    formula = Formula(mixed(rng, clauses), 2 * count + 1, question="sat")
    return formula, [*literals, -extra] if is_yes else None


def _graph(question: str, rng: Random, size: int, is_yes: bool) -> Labelled:
    """Model RB with equations as its constraints. The graph is regular.

    A class has a vertex for each value of its bits. An equation joins two classes, and their
    values clash where they break it. The vertices of one class clash too.
    """
    import networkx

    # Two bits make harder graphs than three, but need five classes for four neighbours each.
    width = 2 if size >= 20 else 1
    count, values = size >> width, range(1 << width)
    left_sides: list[int] = []
    while _implied(left_sides) is None:
        joined = sorted(networkx.random_regular_graph(2 * width, count, seed=rng).edges)
        left_sides = [sum(rng.choice(values[1:]) << width * c for c in pair) for pair in joined]
    hidden = rng.getrandbits(width * count)
    vertices = names("v", count << width)
    classes = [mixed(rng, vertices[c::count]) for c in range(count)]
    clashes = {frozenset(pair) for members in classes for pair in combinations(members, 2)}
    sums = _right_sides(left_sides, hidden, is_yes)
    for (c, d), mask, wanted in zip(joined, left_sides, sums, strict=True):
        for x, y in product(values, values):
            if _parity(mask & (x << width * c | y << width * d)) != wanted:
                clashes.add(frozenset((classes[c][x], classes[d][y])))
    is_clique = question == "clique"
    edges = [e for e in combinations(vertices, 2) if (frozenset(e) in clashes) != is_clique]
    colours = list(map(sorted, classes)) if question == "multicolored-is" else None
    witness = [members[(hidden >> width * c) % len(values)] for c, members in enumerate(classes)]
    graph = Graph(vertices, edges, count, classes=colours, question=question)
    return graph, witness if is_yes else None


def _exact_cover(rng: Random, size: int, is_yes: bool) -> Labelled:
    """Each element is in three sets, and the argument is modulo 3."""
    elements = names("e", size - size % 3)
    cover, hidden, _ = planted(rng, Shape(len(elements), 3, 1, 3, 3), is_yes)
    sets = [[elements[row] for row in column] for column in cover.columns]
    return X3C(elements, sets, question="x3c"), [sets[c] for c in hidden] if is_yes else None


_SOURCES: dict[tuple[str, str], Callable[[Random, int, bool], Labelled]] = {
    ("parity", "sat"): _formula,
    ("parity", "x3c"): _exact_cover,
    ("parity", "clique"): partial(_graph, "clique"),
    ("parity", "independent-set"): partial(_graph, "independent-set"),
    ("parity", "multicolored-is"): partial(_graph, "multicolored-is"),
    ("counting", "sat"): _crowded_formula,
}
