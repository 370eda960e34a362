"""Networks with a small vertex cover (BEY Theorem 5).

Try every envy-free way to serve the cover. The other agents are adjacent to the cover alone, so
each has a fixed set of harmless items, and serving them is a bipartite matching. Nothing here
needs strict rankings or an undirected network.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from envykit.problems import NetworkInstance
from envykit.problems.methods import IMPOSSIBLE, Finding, Method, found

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

#: The search tries up to n^k allocations to a cover of k agents.
LARGEST_COVER = 6


def smallest_cover(links: Sequence[tuple[int, int]], most: int) -> list[int] | None:
    """A smallest vertex cover, or None if that has more than `most` vertices."""
    covers = (_cover_within(links, size) for size in range(most + 1))
    return next((cover for cover in covers if cover is not None), None)


def _cover_within(links: Sequence[tuple[int, int]], size: int) -> list[int] | None:
    if not links:
        return []
    if _greedy_matching_exceeds(links, size):
        return None
    for end in links[0]:
        rest = _cover_within([link for link in links if end not in link], size - 1)
        if rest is not None:
            return [end, *rest]
    return None


def _greedy_matching_exceeds(links: Sequence[tuple[int, int]], size: int) -> bool:
    """Disjoint edges need a vertex each, which dismisses most large networks at once."""
    matched: set[int] = set()
    for link in links:
        if matched.isdisjoint(link):
            matched.update(link)
            if len(matched) > 2 * size:
                return True
    return False


def _refusal(instance: NetworkInstance) -> str | None:
    if smallest_cover(instance.links, LARGEST_COVER) is None:
        return f"every vertex cover has more than {LARGEST_COVER} agents"
    return None


def _beats_sat(instance: NetworkInstance) -> bool:
    """On a large star: at most n matchings, which repay the time that scipy takes to load."""
    return len(instance.agents) >= 200 and smallest_cover(instance.links, 1) is not None


def _run(instance: NetworkInstance) -> Finding:
    import numpy as np
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    from envykit.algorithms.network.arrays import who_sees_whom

    cover = smallest_cover(instance.links, LARGEST_COVER)
    assert cover is not None
    n, ranks = len(instance.agents), instance.rank_array()
    sees = who_sees_whom(instance)

    def after_giving(allowed: NDArray[np.bool_], agent: int, item: int) -> NDArray[np.bool_]:
        """Who may still hold what, without envying `agent` or being envied by her."""
        allowed, watchers = allowed.copy(), sees[:, agent]
        allowed[sees[agent]] &= ranks[agent] >= ranks[agent, item]
        allowed[watchers] &= ranks[watchers] <= ranks[watchers, item, None]
        allowed[agent, :] = allowed[:, item] = False
        allowed[agent, item] = True
        return allowed

    def serve(allowed: NDArray[np.bool_], waiting: Sequence[int]) -> list[int] | None:
        # Matching before the whole cover is served cuts off hopeless branches early.
        picks: list[int] = maximum_bipartite_matching(csr_array(allowed), "column").tolist()
        if -1 in picks:
            return None
        if not waiting:
            return picks
        agent = waiting[0]
        best_first = (item for tier in instance.tiers[agent] for item in tier)
        outcomes = (
            serve(after_giving(allowed, agent, item), waiting[1:])
            for item in best_first
            if allowed[agent, item]
        )
        return next((outcome for outcome in outcomes if outcome is not None), None)

    busiest_first = sorted(cover, key=lambda agent: -len(instance.neighbours[agent]))
    picks = serve(np.ones((n, n), dtype=bool), busiest_first)
    return IMPOSSIBLE if picks is None else found(picks)


VERTEX_COVER = Method(
    "vertex-cover",
    "network",
    ("lef",),
    f"a vertex cover of k <= {LARGEST_COVER} agents",
    "O(n^(k+3))",
    "BEY Theorem 5",
    _run,
    _refusal,
    _beats_sat,
    imports=("numpy", "scipy.sparse.csgraph"),
)
