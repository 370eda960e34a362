"""What to draw for each model: labelled nodes, lines and envy arrows, with their positions."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import cos, pi, sin
from typing import Any, Literal, NamedTuple

from envykit.definitions import Verdict, check_solution
from envykit.problems import (
    X3C,
    CongestionInstance,
    Formula,
    Graph,
    Instance,
    NetworkInstance,
    Problem,
    SharingInstance,
    Solution,
)
from envykit.problems.ranked import RankedInstance

Point = tuple[float, float]
Pair = tuple[Any, Any]

_LONGEST_LINE = 22
_LISTED = 3


class Node(NamedTuple):
    label: str
    at: Point
    look: Literal["plain", "chosen", "envious"] = "plain"


@dataclass
class Scene:
    title: str = ""
    legend: str = ""
    nodes: dict[Any, Node] = field(default_factory=dict)
    lines: list[Pair] = field(default_factory=list)
    is_directed: bool = False
    holdings: list[Pair] = field(default_factory=list)
    envy: list[Pair] = field(default_factory=list)


def scene_of(problem: Problem, solution: Solution | None) -> Scene:
    """Who is envious comes from the question's checker, never from the result's own word."""
    verdict = None if solution is None else check_solution(problem, solution)
    if isinstance(problem, Instance):
        scene = _allocation_scene(problem, solution or Solution(), verdict)
    elif isinstance(problem, Graph | Formula | X3C):
        scene = _source_scene(problem, (solution and solution.witness) or [])
    else:
        scene = _listing(problem, solution)
    size = f"k = {problem.k}" if isinstance(problem, Graph) and problem.k is not None else None
    bound = None if problem.bound is None else f"at most {problem.bound}"
    scene.title = " ".join(filter(None, [problem.model, problem.question, size, bound]))
    if verdict is not None and verdict.value is not None:
        scene.title += f": cost {verdict.value}"
    elif verdict is not None:
        scene.title += ": passes its check" if verdict else ": fails its check"
    return scene


def _allocation_scene(instance: Instance, solution: Solution, verdict: Verdict | None) -> Scene:
    held = {str(agent): str(item) for agent, item in (solution.allocation or {}).items()}
    complaints = verdict.complaints if verdict is not None else ()
    scene = (
        _network(instance, held, solution.placement)
        if isinstance(instance, NetworkInstance)
        else _around_items(instance, held)
    )
    for complaint in complaints:
        if complaint.agent is not None:
            scene.nodes[complaint.agent] = scene.nodes[complaint.agent]._replace(look="envious")
        targets: list[Any] = list(complaint.envied)
        if isinstance(instance, CongestionInstance):
            # She envies everyone on a post alike, so one arrow to the post says it all.
            targets = list(dict.fromkeys(("item", held[other]) for other in targets))
        scene.envy += [(complaint.agent, target) for target in targets]
    if complaints:
        scene.legend += "; red: has a complaint, with arrows to what she envies"
    return scene


def _network(
    instance: NetworkInstance, held: Mapping[str, str], placement: Mapping[str, str] | None
) -> Scene:
    occupant = {str(vertex): str(agent) for agent, vertex in (placement or {}).items()}
    if len(occupant) < len(instance.agents):
        occupant = {agent: agent for agent in instance.agents}
    lines = [
        (occupant[instance.agents[u]], occupant[instance.agents[v]]) for u, v in instance.links
    ]
    at = _layout(instance.agents, lines)
    nodes = {
        name: Node(_label(name, _wishes(instance, a), held.get(name)), at[name])
        for a, name in enumerate(instance.agents)
    }
    legend = "Each agent with her best items; grey: the network"
    return Scene("", legend, nodes, lines, instance.directed)


def _around_items(instance: Instance, held: Mapping[str, str]) -> Scene:
    """Agents on an outer ring and items on an inner one, each agent beside what she holds."""
    order = {item: position for position, item in enumerate(instance.items)}
    position = {agent: a for a, agent in enumerate(instance.agents)}
    slots: list[str | None] = list(instance.agents)
    item_at = dict(zip(instance.items, _ring(len(order), 0.5), strict=True))
    if len(held) == len(position):
        holders = {item: [a for a in slots if a and held[a] == item] for item in order}
        # An unused item keeps an empty slot beside it.
        groups: dict[str, Sequence[str | None]] = {i: a or [None] for i, a in holders.items()}
        slots, item_at = [], {}
        total = sum(map(len, groups.values()))
        for item, members in groups.items():
            item_at[item] = _on_ring((len(slots) + (len(members) - 1) / 2) / total, 0.5)
            slots += members
    scene = Scene(legend="Agents outside, items inside; black: holds")
    for agent, at in zip(slots, _ring(len(slots), 1), strict=True):
        if agent is not None:
            scene.nodes[agent] = Node(_label(agent, _wishes(instance, position[agent])), at)
    for item, at in item_at.items():
        seats = (
            f"capacity {instance.capacity[order[item]]}"
            if isinstance(instance, SharingInstance)
            else ""
        )
        scene.nodes["item", item] = Node(_label(item, seats), at, "chosen")
    scene.holdings = [(agent, ("item", item)) for agent, item in held.items()]
    if isinstance(instance, SharingInstance):
        rows = zip(instance.agents, instance.externality, strict=True)
        scene.lines = [(agent, instance.agents[mate]) for agent, row in rows for mate in row]
        scene.is_directed = not {(v, u) for u, v in scene.lines} <= set(scene.lines)
        scene.legend += "; grey: likes as a mate"
    return scene


def _wishes(instance: Instance, agent: int) -> str:
    """The head of her preferences."""
    items = instance.items
    if isinstance(instance, SharingInstance):
        return ", ".join(f"{items[r]}: {x}" for r, x in instance.value[agent].items())
    if isinstance(instance, CongestionInstance):
        tiers = [
            [f"{items[p]}:{a}" + (f"..{b}" if b > a else "") for p, a, b in entry]
            for entry in instance.rankings[agent].entries
        ]
    else:
        assert isinstance(instance, RankedInstance)
        tiers = [[items[item] for item in tier] for tier in instance.listed[agent]]
    head = " > ".join(" = ".join(tier) for tier in tiers[:_LISTED])
    return head + (" …" if len(tiers) > _LISTED else "")


def _source_scene(problem: Problem, witness: Sequence[Any]) -> Scene:
    if isinstance(problem, Graph):
        at, picked = _layout(problem.vertices, problem.edges), set(map(str, witness))
        part = {v: f"class {i}" for i, c in enumerate(problem.classes or (), 1) for v in c}
        nodes = {
            v: Node(_label(v, part.get(v, "")), at[v], "chosen" if v in picked else "plain")
            for v in problem.vertices
        }
        return Scene("", "Blue: the witness" if witness else "", nodes, list(problem.edges))
    if isinstance(problem, Formula):
        members = [str(x) for x in range(1, problem.variables + 1)]
        groups = [[str(abs(x)) for x in clause] for clause in problem.clauses]
        labels = [f"({' '.join(map(str, clause))})" for clause in problem.clauses]
        chosen, legend = [str(x) for x in witness], "Variables and clauses; blue: true"
    else:
        assert isinstance(problem, X3C)
        members, groups = list(problem.elements), [list(s) for s in problem.sets]
        labels = [f"{{{', '.join(sorted(s))}}}" for s in problem.sets]
        chosen = [f"{{{', '.join(sorted(map(str, s)))}}}" for s in witness]
        legend = "Elements and sets; blue: the cover"
    scene = Scene(legend=legend)
    for x, keys, texts in ((-0.7, members, members), (0.7, range(len(groups)), labels)):
        for row, (key, text) in enumerate(zip(keys, texts, strict=True)):
            point = (x, 1 - (2 * row + 1) / len(texts))
            scene.nodes[key] = Node(_label(text), point, "chosen" if text in chosen else "plain")
    scene.lines = [(member, g) for g, group in enumerate(groups) for member in group]
    return scene


def _listing(problem: Problem, solution: Solution | None) -> Scene:
    """A problem with no picture of its own is shown as its data and its solution."""
    fields = problem.fields()
    lines = [f"{key}: {value}" for key, value in fields.get("fields", fields).items()]
    lines += [] if solution is None else [f"solution: {problem.bare(solution)}"]
    text = "\n".join(textwrap.fill(textwrap.shorten(line, 600), 60) for line in lines)
    return Scene(nodes={"data": Node(text, (0, 0))})


def _label(name: str, detail: str = "", holding: str | None = None) -> str:
    lines = filter(None, [name, detail, holding and f"holds {holding}"])
    printable = ("".join(c if c.isprintable() else "?" for c in line) for line in lines)
    return "\n".join(
        line if len(line) <= _LONGEST_LINE else line[: _LONGEST_LINE - 1] + "…"
        for line in printable
    )


def _on_ring(turn: float, radius: float) -> Point:
    return radius * sin(2 * pi * turn), radius * cos(2 * pi * turn)


def _ring(count: int, radius: float) -> list[Point]:
    return [_on_ring(i / count, radius) for i in range(count)]


def _layout(vertices: Sequence[str], edges: Sequence[Pair]) -> dict[str, Point]:
    """A ring never hides one label behind another; depth-first order keeps most edges short."""
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(edges)
    return dict(zip(networkx.dfs_preorder_nodes(graph), _ring(len(vertices), 1), strict=True))
