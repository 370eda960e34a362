"""Linear rules over decisions: the one model from which both SAT and CP-SAT solve a source."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from envykit.problems.solutions import Choice

#: "This decision takes this option", both by position.
Pick = tuple[int, int]


class Rule(NamedTuple):
    """The weights of the picks that are made add up to something from `least` to `most`."""

    terms: Sequence[tuple[int, Pick]]
    least: int | None = None
    most: int | None = None
    #: The rule applies only if all of these picks are made,
    when: Sequence[Pick] = ()
    #: and none of these.
    unless: Sequence[Pick] = ()


class Rules(NamedTuple):
    """The ways to decide within the rules match the candidates that are solutions one to one."""

    #: Per decision, its number of options.
    options: Sequence[int]
    rules: Iterable[Rule]
    #: From each decision's option to the choice.
    read: Callable[[Sequence[int]], Choice]
    #: What a pick says, in the user's names.
    meaning: Callable[[int, int], str]


def counted(picks: Iterable[Pick]) -> list[tuple[int, Pick]]:
    return [(1, pick) for pick in picks]


def some_of(picks: Iterable[Pick], when: Sequence[Pick] = ()) -> Rule:
    return Rule(counted(picks), least=1, when=when)


def not_both(first: Pick, second: Pick) -> Rule:
    return Rule(counted((first, second)), most=1)


def exactly(number: int, picks: Iterable[Pick]) -> Rule:
    return Rule(counted(picks), number, number)


def taken(positions: Iterable[int]) -> list[Pick]:
    """In `subset_rules`, the picks that put these members in the subset."""
    return [(position, 1) for position in positions]


def subset_rules(labels: Sequence[str], rules: Iterable[Rule]) -> Rules:
    """One decision a member: option 1 takes it. The choice lists the members taken."""
    return Rules(
        [2] * len(labels),
        rules,
        lambda options: Choice([member for member, option in enumerate(options) if option]),
        lambda member, option: f"{labels[member]} is {'chosen' if option else 'left out'}",
    )


def engine_for_sums(terms: int, total: int) -> str:
    """CP-SAT reasons about long sums, where SAT can only add them; but SAT takes any numbers."""
    return "cpsat" if terms > 10 and total <= 2**48 else "sat"
