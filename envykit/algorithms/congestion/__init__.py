"""The algorithms for the congestion model, in the order in which `auto` tries them."""

from envykit.algorithms.congestion.at_scale import LOAD_BRANCHING, LOAD_SEARCH
from envykit.algorithms.congestion.competitive import (
    by_empty_posts,
    by_guessing_unsatisfied,
    competitive,
)
from envykit.algorithms.congestion.rising_loads import by_rising_loads, has_ties
from envykit.algorithms.congestion.top_pairs import TOP_PAIRS
from envykit.algorithms.congestion.vectors import by_vectors
from envykit.algorithms.heuristics import nash_stable
from envykit.problems.methods import Method, found

METHODS = (
    Method(
        "competitive-flows",
        "congestion",
        ("cp",),
        "any instance",
        "O(m n^2 (n + m))",
        "CGW Algorithms 1 and 2",
        competitive,
        beats_sat=lambda instance: True,
    ),
    Method(
        "best-responses",
        "congestion",
        ("ns",),
        "any instance",
        "O(m n^3)",
        "CGW section 2",
        lambda instance: found(nash_stable(instance)),
        beats_sat=lambda instance: True,
    ),
    Method(
        "rising-loads",
        "congestion",
        ("ef-tg",),
        "no ties among anyone's top n pairs",
        "O(2^m n^2)",
        "CGW-S Theorem 3, with ascending loads",
        by_rising_loads,
        has_ties,
        beats_sat=lambda instance: len(instance.items) <= 14,
    ),
    Method(
        "empty-posts",
        "congestion",
        ("ef-tg",),
        "any instance",
        "2^m times a polynomial",
        "CGW-S Theorem 3",
        by_empty_posts,
    ),
    Method(
        "congestion-vectors",
        "congestion",
        ("unsatisfied", "unsatisfied-tg"),
        "any instance",
        "O(n^(m+2))",
        "CGW-S Lemma 2, Theorem 5",
        by_vectors,
        imports=("scipy.optimize",),
    ),
    Method(
        "guess-unsatisfied",
        "congestion",
        ("unsatisfied-tg",),
        "any instance",
        "(nm)^t times a polynomial, for cost t",
        "CGW-S Theorem 4, repaired",
        by_guessing_unsatisfied,
    ),
    TOP_PAIRS,
    LOAD_SEARCH,
    LOAD_BRANCHING,
)
