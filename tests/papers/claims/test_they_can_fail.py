"""A claim about an algorithm or a construction is refuted once that is broken."""

from dataclasses import replace

import pytest

from envykit import claims
from envykit.papers.claims import (
    congestion,
    congestion_extension,
    congestion_flows,
    house_approximation,
    house_price,
    network_approximation,
    network_directed,
)
from envykit.papers.claims.house_cases import approving
from envykit.papers.claims.running import all_claims

iterations, extended = congestion_flows.iterations, congestion_extension._extended


def each_step(**changes):
    def broken(instance):
        for step in iterations(instance):
            yield replace(step, **{key: change(step) for key, change in changes.items()})

    return congestion_flows, "iterations", broken


def with_sociable_dummies(instance, k):
    larger = extended(instance, k)
    return larger.replace(
        preferences=larger.preferences | {"p1": [["b1", 1, 2]], "p2": [["b1", 1, 2]]}
    )


def in_listed_order(instance, independent):
    return range(len(instance.agents))


def first_vertices(self, graph, solution):
    return [v for side in graph.classes for v in side[: graph.size // 2]]


BREAKAGES = {
    "cgw-lemma-2": each_step(table=lambda step: tuple(d + 1 for d in step.table)),
    "cgw-lemma-3": each_step(best=lambda step: [[], *step.best[1:]]),
    "cgw-lemma-4": each_step(agents=lambda step: step.agents & set(step.flow)),
    "cgw-lemma-5": each_step(posts=lambda step: {0}),
    "cgw-lemma-6": each_step(flow=lambda step: dict.fromkeys(step.flow, 0)),
    "cgw-theorem-1": each_step(flow=lambda step: {}),
    "cgw-observation-1": (congestion_extension, "_extended", with_sociable_dummies),
    "cgws-observation-2": (congestion, "first_pairs", lambda ranking, n, posts: [(0, n + 1)]),
    "bey-k-partite": (network_approximation, "serve_first", in_listed_order),
    "bey-vertex-cover": (network_approximation, "serve_first", in_listed_order),
    "bey-directed-both-ways": (network_directed, "_both_ways", lambda i: i.replace(directed=True)),
    "bey-directed-hardness": (network_directed, "_both_ways", lambda i: i.replace(directed=True)),
    "bey-directed-cycle": (network_directed, "_cycles", lambda instance: [[0]]),
    "mms-theorem-4.13-bicliques": (
        house_approximation.BicliqueToEnvious,
        "backward",
        first_vertices,
    ),
}


@pytest.mark.parametrize("name", BREAKAGES)
def test_a_breakage_is_noticed(name, monkeypatch):
    monkeypatch.setattr(*BREAKAGES[name])
    (report,) = claims(name, trials=20)
    assert report.status == "refuted"


@pytest.mark.parametrize("name", ["mms-theorem-8.15-upper-bound", "mms-theorem-8.15-tight"])
def test_the_bounds_on_the_price_need_their_premise(name, monkeypatch):
    with_dummy_houses = approving(4, [[0], [0], [0]])
    assert all_claims()[name].test(with_dummy_houses) is None
    monkeypatch.setattr(house_price, "_is_normalised_without_dummies", lambda instance: True)
    assert all_claims()[name].test(with_dummy_houses) is False
