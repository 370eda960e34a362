"""Every instance of a class, listed by plain loops that share nothing with the search."""

from itertools import combinations, permutations, product

from envykit import CongestionInstance, HouseInstance, NetworkInstance, SharingInstance
from envykit.definitions.checking import cost
from envykit.search.space import numbered


def rank_vectors(size):
    """Each ranking with ties, as the level of each item."""
    every = product(range(size), repeat=size)
    return [ranks for ranks in every if set(ranks) == set(range(max(ranks) + 1))]


def tiers(ranks, names):
    return [[x for x, r in zip(names, ranks, strict=True) if r == k] for k in sorted(set(ranks))]


def is_peaked(ranks, axis):
    """Whatever she likes at least so much is an interval of the axis."""
    tops = ([i for i, x in enumerate(axis) if ranks[x] <= level] for level in ranks)
    return all(top[-1] - top[0] + 1 == len(top) for top in tops)


def profiles(rankings, size, agents, classes, types):
    if "strict" in classes or not {"weak", "binary"} & set(classes):
        rankings = [ranks for ranks in rankings if len(set(ranks)) == size]
    if "binary" in classes:
        rankings = [ranks for ranks in rankings if max(ranks) <= 1]
    for profile in product(rankings, repeat=agents):
        if types is not None and len(set(profile)) > types:
            continue
        if "single-peaked" not in classes or any(
            all(is_peaked(ranks, axis) for ranks in profile) for axis in permutations(range(size))
        ):
            yield profile


def subsets(values):
    return (s for size in range(len(values) + 1) for s in combinations(values, size))


def houses(agents, items, classes=(), types=None):
    people, names = numbered("a", agents), numbered("h", items)
    for profile in profiles(rank_vectors(items), items, agents, classes, types):
        lists = {a: tiers(ranks, names) for a, ranks in zip(people, profile, strict=True)}
        yield HouseInstance(people, names, lists)


def networks(agents=None, network=None, directed=False, classes=(), types=None):
    people = network["vertices"] if network else numbered("a", agents)
    n, pairs = len(people), list((permutations if directed else combinations)(people, 2))
    names = numbered("o", n)
    for profile in profiles(rank_vectors(n), n, n, classes, types):
        lists = {a: tiers(ranks, names) for a, ranks in zip(people, profile, strict=True)}
        for edges in [network["edges"]] if network else subsets(pairs):
            yield NetworkInstance(people, names, lists, edges, directed=directed)


def congestions(agents, items, classes=(), types=None):
    people = numbered("a", agents)
    pairs = [[post, d] for post in numbered("p", items) for d in range(1, agents + 1)]
    averse = [
        ranks
        for ranks in rank_vectors(len(pairs))
        if all(ranks[x - 1] < ranks[x] for x, (_, d) in enumerate(pairs) if d > 1)
    ]
    for profile in profiles(averse, len(pairs), agents, classes, types):
        lists = {a: tiers(ranks, pairs) for a, ranks in zip(people, profile, strict=True)}
        yield CongestionInstance(people, numbered("p", items), lists)


def sharings(capacities, classes=(), max_friends=None, max_value=None):
    people, rooms = numbered("a", sum(capacities)), numbered("r", len(capacities))
    is_mutual = "dorm" in classes or "one-way" not in classes
    rows = rank_vectors(len(rooms))
    if max_value is not None:
        rows = list(product(range(max_value + 1), repeat=len(rooms)))
    tables = list(product(rows, repeat=len(people)))
    if "common-values" in classes:
        tables = [table for table in tables if len(set(table)) == 1]
    sizes = dict(zip(rooms, capacities, strict=True))
    for links in subsets(list((combinations if is_mutual else permutations)(people, 2))):
        arcs = [*links, *((b, a) for a, b in links if is_mutual)]
        friends = {a: {y: 1 for x, y in arcs if x == a} for a in people}
        if max_friends is None or max(map(len, friends.values())) <= max_friends:
            for table in tables:
                named = (dict(zip(rooms, row, strict=True)) for row in table)
                values = dict(zip(people, named, strict=True))
                yield SharingInstance(people, rooms, sizes, values, friends)


EVERY = {"house": houses, "network": networks, "congestion": congestions, "sharing": sharings}


def is_fair(posed, choice):
    value = cost(posed, choice)
    return value is not None and value <= (posed.bound or 0)


def answers_yes(instance, asked):
    posed = instance.asking(*asked)
    return any(is_fair(posed, choice) for choice in posed.candidates())


def shape(instance):
    """Equal for two instances exactly when one is a renaming of the other."""
    n, m = len(instance.agents), len(instance.items)
    if instance.model == "sharing":
        arcs = [(a, b) for a, row in enumerate(instance.externality) for b in row]
        sizes = instance.capacity
        rows = [[(row.get(r, 0), sizes[r]) for r in range(m)] for row in instance.value]
    elif instance.model == "congestion":
        arcs, loads = [], range(1, n + 1)
        rows = [[[r.rank(p, d) for d in loads] for p in range(m)] for r in instance.rankings]
    else:
        seen = getattr(instance, "neighbours", ())
        arcs, rows = [(a, b) for a, others in enumerate(seen) for b in others], instance.ranks
    return repr(
        min(
            (
                sorted((people.index(a), people.index(b)) for a, b in arcs),
                min(
                    [[rows[a][x] for x in order] for a in people]
                    for order in permutations(range(m))
                ),
            )
            for people in permutations(range(n))
        )
    )
