"""The algorithms for the sharing model, in the order in which `auto` tries them."""

from envykit.algorithms.sharing.dorm_pairs import not_dorm_pairs, pair_up
from envykit.methods import Method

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
)
