"""The algorithms for the sharing model, in the order in which `auto` tries them."""

from envykit.algorithms.sharing.dorm_pairs import not_dorm_pairs, pair_up
from envykit.algorithms.sharing.swaps import by_swaps, is_worth_trying
from envykit.problems.methods import Method

METHODS = (
    Method(
        "dorm-pairs",
        "sharing",
        ("pef",),
        "dorms of two, with mutual 0/1 externalities",
        "O(n^3)",
        "GLL Algorithm 1",
        pair_up,
        not_dorm_pairs,
        beats_sat=lambda instance: True,
    ),
    Method(
        "swaps",
        "sharing",
        ("ef", "pef", "prop"),
        "any instance; answers yes or unknown",
        "O(n^2) swaps for each complaint fewer",
        "local search",
        by_swaps,
        beats_sat=is_worth_trying,
        may_give_up=True,
    ),
)
