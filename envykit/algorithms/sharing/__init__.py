"""The algorithms for the sharing model, in the order in which `auto` tries them."""

from envykit.algorithms.sharing.dorm_pairs import not_dorm_pairs, pair_up
from envykit.algorithms.sharing.swaps import by_swaps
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
        ("pef",),
        "any instance; answers yes or unknown",
        "8n swaps",
        "local search",
        by_swaps,
        beats_sat=lambda instance: sum(map(len, instance.externality)) <= 12 * len(instance.agents),
        may_give_up=True,
    ),
)
