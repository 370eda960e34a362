"""Directed acyclic networks (BEY section 7).

Every agent picks before all the agents whom she can envy, so no envy arises, ties or not.
"""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from envykit.algorithms.network.picking import pick_in_turn
from envykit.problems import NetworkInstance
from envykit.problems.methods import Finding, Method, found


def _watched_first(instance: NetworkInstance) -> TopologicalSorter[int]:
    return TopologicalSorter(dict(enumerate(instance.neighbours)))


def _refusal(instance: NetworkInstance) -> str | None:
    if instance.links and not instance.directed:
        return "the network is undirected"
    try:
        _watched_first(instance).prepare()
    except CycleError as error:
        return f"the network has a cycle through {instance.agents[error.args[1][0]]}"
    return None


def _run(instance: NetworkInstance) -> Finding:
    order = reversed(list(_watched_first(instance).static_order()))
    stay = range(len(instance.agents)) if instance.question == "location-lef" else None
    return found(pick_in_turn(instance, order), stay)


ACYCLIC = Method(
    "acyclic",
    "network",
    ("lef", "location-lef", "envious", "max-envy", "envy-degree"),
    "a directed acyclic network",
    "O(n^2)",
    "BEY section 7",
    _run,
    _refusal,
    beats_sat=lambda instance: True,
)
