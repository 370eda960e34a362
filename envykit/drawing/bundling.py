"""One line in place of the many that join a whole group to another, or to one node."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, product

from envykit.drawing.scene import Key, Link, Scene

_LEAST_BUNDLED, _LEAST_CLIQUE = 4, 6


def bundle(scene: Scene) -> None:
    """Only plain grey lines are bundled: a weight or a direction would be lost."""
    plain = {frozenset(link[:2]) for link in scene.links if link == Link(*link[:2])}
    left, bundles = set(plain), []
    members = {g: [k for k, node in scene.nodes.items() if node.group == g] for g in scene.groups}

    def takes(pairs: Iterable[tuple[Key, Key]]) -> bool:
        wanted = set(map(frozenset, pairs))
        if is_taken := len(wanted) >= _LEAST_BUNDLED and wanted <= left:
            left.difference_update(wanted)
        return is_taken

    # A large clique that runs through several groups is named in its members' boxes instead.
    for number, clique in enumerate(_cliques_across(scene, plain) if members else (), 1):
        takes(combinations(clique, 2))
        for key in clique:
            node = scene.nodes[key]
            scene.nodes[key] = node._replace(details=(*node.details, f"in clique {number}"))
        scene.legend += ["The members of a clique are all joined"] * (number == 1)
    for group, inside in members.items():
        if takes(combinations(inside, 2)):
            scene.groups[group] += ": all joined"
    for one, other in combinations(members, 2):
        if takes(product(members[one], members[other])):
            bundles.append(Link(one, other, "bundle"))
    for (key, node), group in product(scene.nodes.items(), members):
        if node.group != group and takes(product([key], members[group])):
            bundles.append(Link(key, group, "bundle"))
    gone = plain - left
    scene.links = [x for x in scene.links if x != Link(*x[:2]) or frozenset(x[:2]) not in gone]
    scene.links += bundles
    scene.legend += ["A thick line to a frame: joined to all that are shown in it"] * bool(bundles)


def _cliques_across(scene: Scene, joined: set[frozenset[Key]]) -> Iterator[list[Key]]:
    """Large cliques with no member in common, found greedily."""
    free = list(scene.nodes)
    for first in scene.nodes:
        clique = [first] if first in free else []
        for key in free if clique else ():
            if all(frozenset((key, member)) in joined for member in clique):
                clique.append(key)
        if len(clique) >= _LEAST_CLIQUE and len({scene.nodes[key].group for key in clique}) > 1:
            free = [key for key in free if key not in clique]
            yield clique
