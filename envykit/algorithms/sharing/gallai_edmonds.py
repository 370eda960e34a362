"""Edmonds' blossom algorithm. networkx has one, but it does not give the decomposition."""

from __future__ import annotations

from collections.abc import Collection, Sequence

_NONE = -1


def decompose(friends: Sequence[Collection[int]]) -> tuple[dict[int, int], set[int]]:
    """A maximum matching, and the vertices that some maximum matching leaves single."""
    mate = [_NONE] * len(friends)
    inessential: set[int] = set()
    for root in range(len(friends)):
        if mate[root] == _NONE:
            _search(friends, mate, root)
    for root in range(len(friends)):
        if mate[root] == _NONE:
            inessential.update(_search(friends, mate, root))
    return {v: w for v, w in enumerate(mate) if w != _NONE}, inessential


def _search(friends: Sequence[Collection[int]], mate: list[int], root: int) -> list[int]:
    """Augments from `root` if it can; otherwise returns the vertices at even distance from it."""
    parent: dict[int, int] = {}
    base, even, queue = {root: root}, {root}, [root]

    def to_root(v: int) -> list[int]:
        path = [base[v]]
        while path[-1] != root:
            path.append(base[parent[mate[path[-1]]]])
        return path

    def contract(v: int, w: int) -> None:
        above = set(to_root(v))
        top = next(b for b in to_root(w) if b in above)
        inside = set()
        for walker, behind in ((v, w), (w, v)):
            while base[walker] != top:
                inside |= {base[walker], base[mate[walker]]}
                parent[walker], behind = behind, mate[walker]
                walker = parent[behind]
        for u in [u for u, b in base.items() if b in inside]:
            base[u] = top
            if u not in even:
                even.add(u)
                queue.append(u)

    for v in queue:
        for w in friends[v]:
            if w in even and base[v] != base[w]:
                contract(v, w)
            elif w not in base:
                parent[w] = v
                if mate[w] == _NONE:
                    while w != _NONE:
                        before, onward = parent[w], mate[parent[w]]
                        mate[w], mate[before] = before, w
                        w = onward
                    return []
                base[w], base[mate[w]] = w, mate[w]
                even.add(mate[w])
                queue.append(mate[w])
    return queue
