"""Networks of minimum degree n - 2, by 2-SAT (BEY Theorems 2 and 8).

An agent overlooks at most one other, her partner. So she holds her first choice, or else her
partner does and she holds her second. For location-lef, agents with the same first choice must be
partners, and all placements that make them so have the same answer (Lemma 4).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from envykit.problems import NetworkInstance
from envykit.problems.methods import IMPOSSIBLE, Finding, Method, found

#: An agent, and whether she holds her first choice (True) or her second (False).
Literal = tuple[int, bool]


def _refusal(instance: NetworkInstance) -> str | None:
    least = len(instance.agents) - 2
    for agent, seen in zip(instance.agents, instance.neighbours, strict=True):
        if len(seen) < least:
            return f"{agent} has degree {len(seen)}, below n - 2 = {least}"
    if not instance.is_strict:
        return "the rankings have ties"
    if instance.directed and instance.question == "location-lef":
        return "placing agents needs an undirected network"
    return None


def _run(instance: NetworkInstance) -> Finding:
    partners = _partners(instance)
    places = None
    if instance.question == "location-lef":
        places = _place_rivals_apart(instance, partners)
        if places is None:
            return IMPOSSIBLE
        occupant = {vertex: agent for agent, vertex in enumerate(places)}
        partners = [occupant[partners[vertex]] for vertex in places]
    picks = _allocate(instance, partners)
    return IMPOSSIBLE if picks is None else found(picks, places)


def _partners(instance: NetworkInstance) -> list[int]:
    """Per agent, the one whom she overlooks, or herself if she sees everyone."""
    everyone = set(range(len(instance.agents)))
    return [
        min(everyone.difference(seen, [agent]), default=agent)
        for agent, seen in enumerate(instance.neighbours)
    ]


def _place_rivals_apart(instance: NetworkInstance, partners: Sequence[int]) -> list[int] | None:
    """Each agent's vertex, such that no two with the same first choice are adjacent."""
    by_first_choice = defaultdict(list)
    for agent, tiers in enumerate(instance.tiers):
        by_first_choice[tiers[0]].append(agent)
    rivals = [group for group in by_first_choice.values() if len(group) > 1]
    gaps = [(u, v) for u, v in enumerate(partners) if u < v]
    if len(rivals) > len(gaps) or any(len(group) > 2 for group in rivals):
        return None
    placed: dict[int, int] = {}
    for pair, gap in zip(rivals, gaps, strict=False):
        placed.update(zip(pair, gap, strict=True))
    everyone = range(len(partners))
    vacant = iter(sorted(set(everyone) - set(placed.values())))
    return [placed[agent] if agent in placed else next(vacant) for agent in everyone]


def _allocate(instance: NetworkInstance, partners: Sequence[int]) -> list[int] | None:
    if len(partners) == 1:
        return [0]
    item = {
        (agent, is_first): tiers[0 if is_first else 1][0]
        for agent, tiers in enumerate(instance.tiers)
        for is_first in (True, False)
    }
    claims: dict[int, list[Literal]] = defaultdict(list)
    for literal, claimed in item.items():
        claims[claimed].append(literal)
    # No item is held twice.
    clauses = [
        (_negated(one), _negated(other))
        for rivals in claims.values()
        for one, other in combinations(rivals, 2)
    ]
    # Her first choice is with her or with her partner.
    for agent, partner in enumerate(partners):
        hers = (agent, True)
        partners_claim = (claim for claim in claims[item[hers]] if claim[0] == partner)
        clauses.append((hers, next(partners_claim, hers)))
    truths = _two_sat(len(partners), clauses)
    return None if truths is None else [item[literal] for literal in enumerate(truths)]


def _negated(literal: Literal) -> Literal:
    return literal[0], not literal[1]


def _two_sat(variables: int, clauses: list[tuple[Literal, Literal]]) -> list[bool] | None:
    """By the strong components of the implication graph (Aspvall, Plass and Tarjan)."""
    import networkx as nx

    implications = nx.DiGraph()
    implications.add_nodes_from((v, truth) for v in range(variables) for truth in (True, False))
    for one, other in clauses:
        implications.add_edges_from([(_negated(one), other), (_negated(other), one)])
    components = nx.condensation(implications)
    position = {component: i for i, component in enumerate(nx.topological_sort(components))}
    depth = {literal: position[c] for literal, c in components.graph["mapping"].items()}
    if any(depth[v, True] == depth[v, False] for v in range(variables)):
        return None
    return [depth[v, True] > depth[v, False] for v in range(variables)]


DENSE = Method(
    "dense",
    "network",
    ("lef", "location-lef"),
    "strict rankings and minimum degree n - 2",
    "O(n^2)",
    "BEY Theorems 2 and 8",
    _run,
    _refusal,
    # Without placement, or with few agents, SAT is done before networkx has loaded.
    beats_sat=lambda instance: instance.question == "location-lef" and len(instance.agents) >= 40,
    imports=("networkx",),
)
