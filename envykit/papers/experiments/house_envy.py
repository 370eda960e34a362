"""MMS Table 5: approval instances by agent types. Only its optimised columns are determined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from random import Random

from envykit.algorithms.house.binary import best_for_all
from envykit.definitions.checking import cost
from envykit.generators.random_instances import approval_house
from envykit.papers.experiments.experiment import Experiment, Outcome, least_cost
from envykit.papers.experiments.statistics import Estimate, estimate, printed
from envykit.problems import Choice
from envykit.solving.answering import solve

_TRIALS = 100
_QUESTIONS = ("envious", "max-envy")
_PUBLISHED = {
    "30 30 1": ("15.11", "14.89"),
    "30 30 5": ("0.95", "7.56"),
    "30 30 15": ("0", "0"),
    "30 40 1": ("10.18", "9.82"),
    "60 60 1": ("30.36", "29.64"),
    "60 60 15": ("0.01", "0.21"),
    "60 60 30": ("0", "0"),
    "120 120 1": ("59.45", "60.55"),
    "120 120 5": ("3.83", "51.07"),
    "120 120 15": ("0", "0"),
    "120 130 5": ("0", "0"),
}


def _trial(rng: Random, setting: str, time_limit: float | None) -> Outcome:
    instance = approval_house(rng, *map(int, setting.split()))
    # Optimal when no house stays empty, where SAT meets the pigeonhole principle.
    matched = Choice(best_for_all(instance, range(len(instance.items))))
    outcome = {q: cost(instance.asking(q), matched) for q in _QUESTIONS}
    if len(instance.items) == len(instance.agents) or not any(outcome.values()):
        return outcome
    return {q: least_cost(solve(instance, q, time_limit=time_limit)) for q in _QUESTIONS}


def _summarise(setting: str, outcomes: Sequence[Outcome]) -> Iterator[Estimate]:
    for question, text in zip(_QUESTIONS, _PUBLISHED[setting], strict=True):
        values = [outcome[question] for outcome in outcomes]
        yield estimate(question, setting, values, printed(text, _TRIALS))


HOUSE_ENVY = Experiment(
    "house-envy",
    "MMS Table 5: least envy with random approvals",
    "agents, houses, types",
    tuple(_PUBLISHED),
    _TRIALS,
    _trial,
    _summarise,
)
