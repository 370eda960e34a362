"""The one interface of every problem. General code asks these methods, never for the class."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, Self

from envykit.errors import InputError
from envykit.problems.questions import (
    CLASSES,
    MODELS,
    Question,
    enter,
    find_question,
    questions_of,
)
from envykit.problems.solutions import Choice, Solution
from envykit.problems.validation import as_integer

if TYPE_CHECKING:
    from envykit.problems.complaint import Complaint
    from envykit.problems.rules import Rules


class Problem:
    """A frozen instance, which compares by content and may carry a question.

    A subclass that sets `model` holds that model's data, and one that sets `questions` answers
    for them. Defining the class is all that it takes to enter either.
    """

    model: ClassVar[str]
    questions: ClassVar[tuple[Question, ...]] = ()
    default_question: ClassVar[str | None] = None
    #: The constructor's argument that `-k` sets, if there is one.
    parameter: ClassVar[str | None] = None
    question: str | None = None
    bound: int | None = None
    #: Things done to the input that the user should hear of, such as padding.
    notes: tuple[str, ...] = ()

    def __init_subclass__(cls) -> None:
        if "model" in vars(cls):
            MODELS[cls.model] = cls
        for question in vars(cls).get("questions", ()):
            enter(question, cls)

    # The data, and its JSON form.

    def _content(self) -> dict[str, Any]:
        """The constructor's arguments, other than the question and the bound."""
        raise NotImplementedError

    def fields(self) -> dict[str, Any]:
        """The constructor's arguments as plain data, under the keys of the JSON format."""
        asked = {"question": self.question, "bound": self.bound}
        return self._content() | {key: value for key, value in asked.items() if value is not None}

    def replace(self, **changes: object) -> Self:
        """A validated copy with some of the constructor's arguments changed."""
        return type(self)(**self.fields() | changes)

    def noting(self, *notes: str) -> Self:
        """A copy with more notes."""
        noted = copy.copy(self)
        noted._set(notes=(*notes, *self.notes))
        return noted

    def implied_sizes(self) -> Iterator[tuple[str, int, str]]:
        """What a short file can make large: the limit that applies, the amount and its place."""
        return iter(())

    @property
    def public(self) -> object:
        """The object that the user's own code gave, and is given."""
        return self

    # The question.

    def asking(self, question: str | None = None, bound: int | None = None) -> Self:
        """A copy ready to be solved. The arguments override the instance's own values.

        For a problem with a size to look for, such as a graph's `k`, `bound` stands for that.
        """
        if question is None:
            question = self.question or self.default_question
        if question is None:
            choices = ", ".join(questions_of(self.model))
            raise InputError(f"give --question, one of {choices}", "question")
        asked = find_question(self.model, question)
        if bound is not None and (parameter := CLASSES[asked].parameter):
            return self.replace(**{parameter: bound}).noting(*self.notes).asking(question)
        if bound is None and (asked.is_cost or self.question is None):
            bound = self.bound
        posed = copy.copy(self)
        posed._ask(asked.name, bound)
        posed._require_answerable()
        return posed

    @property
    def is_cost(self) -> bool:
        """Whether the question has a cost, with or without a bound on it."""
        return self.question is not None and find_question(self.model, self.question).is_cost

    @property
    def stated_bound(self) -> int | None:
        """The number that a result states with its question: the bound, or the size looked for."""
        return self.bound if self.parameter is None else getattr(self, self.parameter)

    @property
    def is_constrained(self) -> bool:
        """Whether holdings are fixed or forbidden, which the special algorithms cannot respect."""
        return False

    @property
    def highest_cost(self) -> int:
        """No solution costs more."""
        return 0

    def _ask(self, question: str | None, bound: int | None) -> None:
        asked = None if question is None else find_question(self.model, question)
        if asked is not None and not isinstance(self, CLASSES[asked]):
            # One graph serves many problems, and each has its own subclass with its definition.
            object.__setattr__(self, "__class__", CLASSES[asked])
        self._set(
            question=asked and asked.name,
            bound=None if bound is None else as_integer(bound, "bound"),
        )
        if bound is not None and asked is not None and not asked.is_cost:
            costs = [other.name for other in questions_of(self.model).values() if other.is_cost]
            hint = f"; --question {' or '.join(costs)} does" if costs else ""
            cause = f"{self.question} is a yes/no question and takes no bound{hint}"
            raise InputError(cause, "bound")

    def _require_answerable(self) -> None:
        """Refuse a question that this particular instance cannot be asked."""

    # Solutions.

    #: The part of a `Solution` that this problem uses.
    solution_key: ClassVar[str] = "witness"

    def as_solution(self, value: object) -> Solution:
        """Accepts anything with a solution's attributes, a bare allocation or a bare witness."""
        if hasattr(value, "allocation"):
            parts = (getattr(value, key) for key in ("allocation", "placement", "witness"))
            return Solution(*parts)
        return Solution(**{self.solution_key: value})  # type: ignore[arg-type]

    def bare(self, solution: Solution) -> object:
        """The allocation or the witness alone, where that is the whole solution."""
        return solution if solution.placement else getattr(solution, self.solution_key)

    def to_choice(self, solution: Solution) -> Choice:
        """Looks names up, and no more: whether the choice is any good is the checker's business."""
        raise NotImplementedError

    def to_solution(self, choice: Choice) -> Solution:
        raise NotImplementedError

    def tidied(self, choice: Choice) -> Choice:
        """A valid choice in the form that a solver would give, such as with exactly k vertices."""
        return choice

    def respelled(self, choice: Choice, rng: Random) -> Choice:
        """The same solution written another way, where `candidates` lists only one of them."""
        return choice

    def candidates(self) -> Iterator[Choice]:
        """Every choice that could be a solution, each once."""
        raise NotImplementedError

    def complaints(self, choice: Choice) -> Iterable[Complaint]:
        """Why the choice is no solution. The four models keep theirs in `envykit.definitions`."""
        raise NotImplementedError

    def rules(self) -> Rules:
        """The problem as linear rules, for the engines that have no model of their own for it."""
        raise NotImplementedError

    @property
    def general_method(self) -> str:
        """What `auto` runs where no special algorithm applies."""
        return "sat"

    def figures(self, cost: int) -> Mapping[str, Fraction]:
        """Further fields of a result whose solution has this cost."""
        return {}

    # Instances for testing reductions and engines.

    @classmethod
    def sample(cls, rng: Random, size: int, question: str) -> Problem:
        """An ordinary random instance of at most that size."""
        raise NotImplementedError

    @classmethod
    def tiny(cls, rng: Random, question: str) -> Problem:
        """A random instance that brute force can solve, with every quirk that the model allows."""
        return cls.sample(rng, 6, question)

    @classmethod
    def shapes(cls, rng: Random, size: int, question: str) -> Iterator[Problem]:
        """Degenerate and structured instances of about that size."""
        return iter(())

    @classmethod
    def every(cls, size: int, question: str) -> Iterator[Problem]:
        """All instances of exactly that size, in the sense that `every_means` gives."""
        raise InputError(f"{question} cannot list all its instances; use --trials", "exhaustive")

    #: Completes "all ...", with {} for the size. None where `every` is not written.
    every_means: ClassVar[str | None] = None

    def nearby(self) -> Iterator[Self]:
        """Instances one small change away, among which near misses are sought."""
        return self.smaller()

    def smaller(self) -> Iterator[Self]:
        """Strictly smaller instances, which shrinking tries in order."""
        return iter(())

    def retuned(self) -> list[Self]:
        """The same data with each value of its parameter, so that the answer changes once."""
        return [self]

    def restyled(self, rng: Random) -> Self:
        """The same instance under other names and in another order."""
        return self

    def magnified(self, factor: int) -> Self:
        """With its amounts, though not its counts, multiplied by the factor."""
        return self

    def measures(self) -> dict[str, int]:
        """Its sizes, under the symbols that size formulas use."""
        return {}

    def features(self) -> dict[str, bool]:
        """Traits that proofs tend to overlook, each with whether this instance has it."""
        return {}

    @property
    def is_trivial(self) -> bool:
        """Whether it is a case that papers exclude without saying so, such as k = 0."""
        return False

    def _set(self, **attributes: object) -> None:
        self.__dict__.update(attributes)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{MODELS[self.model].__name__} is frozen; use replace()")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return other.model == self.model and other.fields() == self.fields()

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.fields().items())
        return f"{MODELS[self.model].__name__}({arguments})"
