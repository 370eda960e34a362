"""What all instances share: they are frozen, compare by content, and may carry a question."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from typing import Any, ClassVar, Self

from envykit.errors import InputError
from envykit.problems.questions import find_question, questions_of
from envykit.problems.validation import as_integer


class Problem(ABC):
    """An instance of an allocation model or of a source problem."""

    model: ClassVar[str]
    default_question: ClassVar[str | None]
    question: str | None = None
    bound: int | None = None
    #: Things done to the input that the user should hear of, such as padding.
    notes: tuple[str, ...] = ()

    @abstractmethod
    def _content(self) -> dict[str, Any]:
        """The constructor's arguments, other than the question and the bound."""

    def fields(self) -> dict[str, Any]:
        """The constructor's arguments as plain data, under the keys of the JSON format."""
        asked = {"question": self.question, "bound": self.bound}
        return self._content() | {key: value for key, value in asked.items() if value is not None}

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some of the constructor's arguments changed."""
        return type(self)(**self.fields() | changes)

    def asking(self, question: str | None = None, bound: int | None = None) -> Self:
        """A copy ready to be solved. The arguments override the instance's own values."""
        if question is None:
            question = self.question or self.default_question
        if question is None:
            choices = ", ".join(questions_of(self.model))
            raise InputError(f"give --question, one of {choices}", "question")
        asked = find_question(self.model, question)
        if bound is None and (asked.is_cost or self.question is None):
            bound = self.bound
        posed = copy.copy(self)
        posed._ask(asked.name, bound)
        posed._require_answerable()
        return posed

    def noting(self, *notes: str) -> Self:
        """A copy with more notes."""
        noted = copy.copy(self)
        noted._set(notes=(*notes, *self.notes))
        return noted

    @property
    def is_cost(self) -> bool:
        """Whether the question has a cost, with or without a bound on it."""
        return self.question is not None and find_question(self.model, self.question).is_cost

    def _ask(self, question: str | None, bound: int | None) -> None:
        self._set(
            question=None if question is None else find_question(self.model, question).name,
            bound=None if bound is None else as_integer(bound, "bound"),
        )
        if bound is not None and question is not None and not self.is_cost:
            raise InputError(f"{self.question} is a yes/no question and takes no bound", "bound")

    def _require_answerable(self) -> None:  # noqa: B027
        """Refuse a question that this particular instance cannot be asked."""

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is frozen; use replace()")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return other.model == self.model and other.fields() == self.fields()

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.fields().items())
        return f"{type(self).__name__}({arguments})"


class Instance(Problem):
    """An instance of one of the four allocation models."""

    agents: tuple[str, ...]
    items: tuple[str, ...]
