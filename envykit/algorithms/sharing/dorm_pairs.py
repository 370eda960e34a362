"""A Pareto-envy-free assignment for dorms of two (GLL Algorithm 1, Theorem 4.6).

An agent is content if she lives with a friend, or if no friend has a better dorm. The paper tests
its cases in order. Here Case 4 is tried first; when it would break Hall's condition, the violator
is a set for Case 2 or 3. That keeps the proof's invariant without searching for such sets.
"""

from __future__ import annotations

from envykit.algorithms.matching import Matching
from envykit.algorithms.sharing.gallai_edmonds import decompose
from envykit.problems import SharingInstance
from envykit.problems.methods import Finding, found


def not_dorms(instance: SharingInstance) -> str | None:
    liking = instance.externality
    if len(set(instance.capacity)) > 1:
        return "the capacities differ"
    if any(
        worth != 1 or a not in liking[b] for a, row in enumerate(liking) for b, worth in row.items()
    ):
        return "the externalities are not 0/1 and mutual"
    return None


def not_dorm_pairs(instance: SharingInstance) -> str | None:
    return not_dorms(instance) if instance.capacity[0] == 2 else "a capacity is not 2"


class _Dorms:
    def __init__(self, instance: SharingInstance) -> None:
        self.instance, self.free = instance, set(range(len(instance.items)))
        self.held: dict[int, int] = {}
        self.orders: dict[int, list[int]] = {}

    def pick(self, agent: int, end: int) -> int:
        """Her worst (0) or best (-1) free dorm."""
        if agent not in self.orders:
            value = self.instance.value[agent]
            self.orders[agent] = sorted(self.free, key=lambda dorm: value.get(dorm, 0))
        while self.orders[agent][end] not in self.free:
            self.orders[agent].pop(end)
        return self.orders[agent][end]

    def house(self, a: int, b: int, dorm: int | None = None) -> None:
        self.held[a] = self.held[b] = min(self.free) if dorm is None else dorm
        self.free.remove(self.held[a])


def pair_up(instance: SharingInstance) -> Finding:
    friends, dorms = instance.externality, _Dorms(instance)
    mate, inessential = decompose(friends)
    tutte = {b for a in inessential for b in friends[a]} - inessential
    loners = {a for a in inessential if a not in mate or mate[a] in tutte}
    for a, b in mate.items():
        if a < b and a not in inessential and b not in inessential:
            dorms.house(a, b)
    for loner in sorted(loners):
        component = [loner]
        for a in component:
            for b in friends[a]:
                if b in inessential and b != loner and b not in dorms.held:
                    dorms.house(b, mate[b], dorms.pick(loner, 0))
                    component += (b, mate[b])
    matching = Matching(lambda a: (b for b in friends[a] if b in loners))
    for a in sorted(tutte):
        matching.give(a, mate[a])
    while len(loners) > len(matching.held):
        _house_some(dorms, matching, loners)
    for a, b in matching.held.items():
        dorms.house(a, b)
    return found([dorms.held[agent] for agent in range(len(friends))])


def _house_some(dorms: _Dorms, matching: Matching, loners: set[int]) -> None:
    # There are more loners than free dorms, so two share a favourite.
    fans: dict[int, int] = {}
    second = next(a for a in loners if fans.setdefault(dorms.pick(a, -1), a) != a)
    favourite = dorms.pick(second, -1)
    pair = (fans[favourite], second)
    loners.difference_update(pair)
    for loner in pair:
        for a in list(matching.holders[loner]):
            matching.release(a)
            if (full := matching.augment(a)) is None:
                continue
            matching.give(a, loner)
            loners.update(pair)
            tight = [a, *(holder for b in full for holder in matching.holders[b])]
            wanted = {b for t in tight for b in dorms.instance.externality[t] if b in loners}
            left_out = next(iter(wanted - {matching.held[t] for t in tight}), None)
            for t in tight:
                dorms.house(
                    t, matching.held[t], None if left_out is None else dorms.pick(left_out, 0)
                )
                loners.remove(matching.held[t])
                matching.release(t)
            return
    dorms.house(*pair, favourite)
