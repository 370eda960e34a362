"""ef-tg without ties: branch on the empty posts, and let the loads of the others rise.

For given open posts, start every load at 1 and raise a load while more agents want the post than
it holds. No load passes its value in an envy-free assignment: when it reaches that value the other
posts are no fuller than there, so no more agents want it. Hence there is such an assignment exactly
when the loads end up adding to n. Closing a post only raises the other loads, so a branch continues
from its parent's loads, and ends once an agent has left her top n pairs.
"""

from __future__ import annotations

from envykit.problems import CongestionInstance
from envykit.problems.methods import IMPOSSIBLE, Finding, found


def has_ties(instance: CongestionInstance) -> str | None:
    n = len(instance.agents)
    for name, ranking in zip(instance.agents, instance.rankings, strict=True):
        if any(len(entry) > 1 for entry in ranking.top_entries(n)):
            return f"{name} ties some of her top {n} pairs"
    return None


def by_rising_loads(instance: CongestionInstance) -> Finding:
    n, m = len(instance.agents), len(instance.items)
    runs = [[run for (run,) in ranking.top_entries(n)] for ranking in instance.rankings]
    closed = n + 1

    def settle(loads: list[int], places: list[int], wanting: list[list[int]], post: int) -> bool:
        """`places` says how far down her list each agent is. False if one falls off its end."""
        unsettled = [post]
        while unsettled:
            post = unsettled.pop()
            leaving, wanting[post] = wanting[post], []
            for agent in leaving:
                own, place = runs[agent], places[agent]
                while loads[own[place][0]] > own[place][2]:
                    place += 1
                    if place == len(own):
                        return False
                places[agent], best = place, own[place][0]
                wanting[best].append(agent)
                if len(wanting[best]) > loads[best] and best != post:
                    unsettled.append(best)
            if len(wanting[post]) > loads[post]:
                loads[post] += 1
                unsettled.append(post)
        return True

    wanting: list[list[int]] = [list(range(n)), *([] for _ in range(m - 1))]
    # Each branch: a state, the post whose agents must choose again, and the first post to close.
    branches = [([1] * m, [0] * n, wanting, 0, 0)]
    while branches:
        loads, places, wanting, changed, first = branches.pop()
        if not settle(loads, places, wanting, changed):
            continue
        if sum(load for load in loads if load != closed) == n:
            return found([own[place].post for own, place in zip(runs, places, strict=True)])
        for post in range(first, m):
            if sum(load for load in loads[:post] if load != closed) > n:
                break
            child = [*loads[:post], closed, *loads[post + 1 :]]
            branches.append((child, places.copy(), [w.copy() for w in wanting], post, post + 1))
    return IMPOSSIBLE
