"""Why the answer is no, and what a yes forces."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass
from typing import TypeVar

from envykit.algorithms.hall_violators import envy_free_holdings
from envykit.errors import InputError, SolverError
from envykit.problems import Instance, as_problem
from envykit.runner.isolation import stream_until
from envykit.sat.survey import possible_holdings
from envykit.solving.answering import deadline_after, solve
from envykit.solving.blaming import asks_for_envy_free_houses, ever_fewer_suspects
from envykit.solving.results import Answer
from envykit.solving.sentences import blame_sentence, possible_sentence, suspects_sentence

T = TypeVar("T")


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What `explain` found. The parts that do not apply, or were not reached in time, are None.

    Attributes:
        question: What was asked.
        bound: The bound on the cost, if one was given.
        answer: `yes`, `no`, `optimal` or `unknown`, as from `solve`.
        value: The least cost, if the answer is `optimal`.
        blame: Agents to all of whom no allocation is fair, though one is to any fewer of them.
            For a cost, their share of it alone exceeds `bound`, or else `value` - 1. Empty if it
            takes nobody: the constraints leave no allocation, or that limit is below 0.
        suspects: If time ran out, agents who suffice for `blame` but may not all be needed.
        possible: For each agent, the items that she holds in some solution, or in some optimum.
            The agents with the fewest come first.
        is_complete: Whether the explanation was finished within the time limit.
        sentence: The finding in words.
        seconds: The time taken.
        notes: What was assumed of the input, or added to it.

    >>> from envykit import HouseInstance
    >>> flats = HouseInstance(["ann", "bo"], ["x", "y"], {"bo": ["x"]})
    >>> explain(flats).forced
    {'ann': 'y', 'bo': 'x'}
    """

    question: str
    bound: int | None = None
    answer: Answer
    value: int | None = None
    blame: list[str] | None = None
    suspects: list[str] | None = None
    possible: dict[str, list[str]] | None = None
    is_complete: bool = True
    sentence: str
    seconds: float
    notes: tuple[str, ...] = ()

    @property
    def forced(self) -> dict[str, str]:
        """The agents who hold the same item in every solution, each with that item."""
        return {
            agent: items[0] for agent, items in (self.possible or {}).items() if len(items) == 1
        }

    def to_json(self) -> dict[str, object]:
        """As `explain --json` prints it, without the keys that do not apply."""
        data = asdict(self) | {"seconds": round(self.seconds, 4), "notes": list(self.notes) or None}
        return {key: value for key, value in data.items() if value is not None}


def explain(
    problem: Instance,
    question: str | None = None,
    bound: int | None = None,
    *,
    time_limit: float | None = None,
) -> Explanation:
    """Say who is to blame for a no, or what each agent can hold in a yes.

    A cost question without a bound is explained at its optimum: what each agent holds in some
    optimum, and who is to blame that the cost cannot be one less.

    Args:
        problem: A house, network, sharing or congestion instance.
        question: Overrides the instance's own.
        bound: The highest cost to accept.
        time_limit: Seconds. When they pass, the result holds what is established so far.

    >>> from envykit import HouseInstance
    >>> wishes = {"ann": ["x"], "bo": ["y"], "cy": ["x"]}
    >>> flats = HouseInstance(["ann", "bo", "cy"], ["x", "y", "z"], wishes)
    >>> explain(flats, "ef").blame
    ['ann', 'cy']
    >>> explain(flats, "envious").possible
    {'bo': ['y'], 'ann': ['x', 'z'], 'cy': ['x', 'z']}
    """
    started, deadline = time.monotonic(), deadline_after(time_limit)
    instance = _explainable(problem).asking(question, bound)
    result = solve(instance, time_limit=time_limit)
    value = result.value if result.answer == "optimal" else None
    blame = suspects = possible = None
    sentences: list[str] = []
    try:
        if result.answer == "unknown":
            raise TimeoutError
        if result.answer != "yes":
            refuted = instance if value is None else instance.asking(bound=value - 1)
            for agents in _finished(deadline, ever_fewer_suspects, refuted):
                suspects = [instance.agents[agent] for agent in agents]
            blame, suspects = suspects or [], None
            sentences.append(blame_sentence(refuted, blame))
        if result.answer != "no":
            solved = instance if value is None else instance.asking(bound=value)
            possible = _by_name(instance, list(_finished(deadline, _holdings, solved)))
            sentences.append(
                possible_sentence(possible, "solution" if value is None else "optimum")
            )
        is_complete = True
    except TimeoutError:
        is_complete = False
        sentences.append(suspects_sentence(suspects))
    return Explanation(
        question=result.question,
        bound=instance.bound,
        answer=result.answer,
        value=value,
        blame=blame,
        suspects=suspects,
        possible=possible,
        is_complete=is_complete,
        sentence=" ".join(sentences),
        seconds=time.monotonic() - started,
        notes=instance.notes,
    )


def _explainable(value: object) -> Instance:
    problem = as_problem(value)
    if not isinstance(problem, Instance):
        raise InputError(
            f"explain is for house, network, sharing and congestion instances, not {problem.model}"
        )
    return problem


def _finished(
    deadline: float | None, produce: Callable[[Instance], Iterable[T]], instance: Instance
) -> Iterator[T]:
    """All that `produce` gives. Raises TimeoutError if the deadline cuts it off."""
    with closing(stream_until(deadline, _then_none, produce, instance)) as values:
        for value in values:
            if value is None:
                return
            yield value
    raise TimeoutError


def _then_none(
    produce: Callable[[Instance], Iterable[T]], instance: Instance
) -> Iterator[T | None]:
    yield from produce(instance)
    yield None


def _holdings(instance: Instance) -> Iterable[set[int]]:
    if asks_for_envy_free_houses(instance):
        return envy_free_holdings(instance)
    return possible_holdings(instance)


def _by_name(instance: Instance, possible: Sequence[set[int]]) -> dict[str, list[str]]:
    if not all(possible):
        raise SolverError("there is no solution, though the answer was yes")
    fewest_first = sorted(zip(instance.agents, possible, strict=True), key=lambda row: len(row[1]))
    return {agent: [instance.items[i] for i in sorted(items)] for agent, items in fewest_first}
