"""The questions that can be asked, each entered by the class that answers for it."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from envykit.errors import InputError
from envykit.problems.validation import shown, suggestion

if TYPE_CHECKING:
    from envykit.problems.problem import Problem


class Question(NamedTuple):
    model: str
    name: str
    is_cost: bool
    summary: str


#: By its name in files, the class that holds a model's data.
MODELS: dict[str, type[Problem]] = {}
#: The class of the instances that ask each question.
CLASSES: dict[Question, type[Problem]] = {}
_BY_MODEL: dict[str, dict[str, Question]] = {}


def enter(question: Question, kind: type[Problem]) -> None:
    CLASSES[question] = kind
    _BY_MODEL.setdefault(question.model, {})[question.name] = question


def questions_of(model: str) -> dict[str, Question]:
    return _BY_MODEL.get(model, {})


def find_question(model: str, name: object) -> Question:
    known = questions_of(model)
    word = name.lower() if isinstance(name, str) else ""
    if word not in known:
        raise InputError(
            f"{shown(name)} is not a question of the {model} model{suggestion(word, known)}; "
            f"ask one of {', '.join(known)}",
            "question",
        )
    return known[word]
