"""The problem that a reduction starts from, shipped or the user's own, as a supply of instances."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property
from itertools import cycle, islice
from random import Random

from envykit.errors import InputError
from envykit.formats.json_format import from_json, to_json
from envykit.problems import QUESTIONS, Problem, as_problem
from envykit.problems.adapted import Adapted, field_values, require_usable
from envykit.problems.custom import CustomProblem, provides
from envykit.problems.field_habits import HABITS_OF_FORM, HABITS_OF_SIZE, Habit, broken_habits
from envykit.problems.hooks import blaming
from envykit.problems.questions import CLASSES, Question, find_question
from envykit.problems.sampling import mixed
from envykit.problems.validation import shown, suggestion

#: A question's name; a model's and a question's; or a class.
ProblemName = str | tuple[str, str] | type

_SAMPLES_STUDIED = 200
_MOST_SHUFFLED = 200


class ShippedOrigin:
    def __init__(self, question: Question) -> None:
        self.question, self.kind = question, CLASSES[question]
        self.name, self.every_means = question.name, self.kind.every_means

    def matches(self, problem: Problem) -> bool:
        return (problem.model, problem.question) == self.question[:2]

    def admit(self, value: object, k: int | None = None) -> Problem:
        problem, model = as_problem(value), self.question.model
        if problem.model != model:
            raise InputError(f"it starts from a {model}, not a {problem.model} instance")
        if k is not None and not (self.kind.parameter or self.question.is_cost):
            raise InputError(f"{self.name} takes no k", "k")
        posed = problem.asking(self.name, k)
        if posed.is_cost and posed.bound is None:
            raise InputError(f"as a source, {self.name} needs a bound; give -k", "bound")
        return posed

    def lacks_parameter(self, problem: Problem) -> bool:
        """Whether it is a graph or the like that cannot be asked the question without a k."""
        try:
            self.admit(problem)
        except InputError as error:
            return error.place == "k" and problem.fields().get("k") is None
        return False

    def read(self, data: Mapping[str, object]) -> Problem:
        return self.admit(from_json(data))

    def sample(self, rng: Random, size: int) -> Problem:
        drawn = self.kind.sample(rng, size, self.name)
        return rng.choice(drawn.retuned()[:4]) if drawn.is_cost else drawn

    def shapes(self, rng: Random, size: int) -> Iterator[Problem]:
        return self.kind.shapes(rng, size, self.name)

    def every(self, size: int) -> Iterator[Problem]:
        return self.kind.every(size, self.name)

    def nearby(self, source: Problem, rng: Random | None = None) -> Iterator[Problem]:
        """With `rng`, in a random order."""
        others = source.nearby()
        return self._answerable(mixed(rng, islice(others, _MOST_SHUFFLED)) if rng else others)

    def smaller(self, source: Problem) -> Iterator[Problem]:
        return self._answerable(source.smaller())

    def restyled(self, source: Problem, rng: Random) -> Problem:
        return source.restyled(rng)

    def magnified(self, source: Problem, factor: int) -> Problem:
        return source.magnified(factor)

    def is_degenerate(self, source: Problem) -> bool:
        return source.is_trivial

    def _answerable(self, problems: Iterable[Problem]) -> Iterator[Problem]:
        for problem in problems:
            with suppress(InputError):
                yield problem.asking()


class CustomOrigin:
    """Instances made by editing fields keep to the habits of her samples; see `field_habits`."""

    every_means = None

    def __init__(self, kind: type[CustomProblem]) -> None:
        require_usable(kind)
        self.kind, self.name = kind, kind.__name__
        # A class that checks its fields has said what is an instance, degenerate ones included.
        is_checked = hasattr(kind, "__post_init__")
        self._left_to_her_constructor = HABITS_OF_FORM if is_checked else frozenset()

    def matches(self, problem: Problem) -> bool:
        return isinstance(problem.public, self.kind)

    def admit(self, value: object, k: int | None = None) -> Problem:
        problem = as_problem(value)
        if k is not None:
            raise InputError(f"{self.name} takes no k", "k")
        if self.matches(problem):
            return problem.asking()
        if problem.question == self.name:
            return self.read(to_json(problem))  # her file was both imported and run
        raise InputError(f"it starts from a {self.name}, not a {type(problem.public).__name__}")

    def lacks_parameter(self, problem: Problem) -> bool:
        return False

    def read(self, data: Mapping[str, object]) -> Problem:
        return from_json(data, [self.kind, *self.kind.__subclasses__()]).asking()

    def sample(self, rng: Random, size: int) -> Problem:
        if not provides(self.kind, "sample"):
            raise InputError(f"as a source, {self.name} needs the classmethod `sample`")
        with blaming(self.kind.sample, "sample", f"size {size}"):
            return self.admit(self.kind.sample(rng, size))

    def shapes(self, rng: Random, size: int) -> Iterator[Problem]:
        return iter(())

    def every(self, size: int) -> Iterator[Problem]:
        raise InputError(f"{self.name} cannot list all its instances; use --budget", "exhaustive")

    def nearby(self, source: Problem, rng: Random | None = None) -> Iterator[Problem]:
        assert isinstance(source, Adapted)
        # Most edits may break a habit, and each costs a look, so a random draw gives up early.
        others = islice(source.nearby(rng), 24 if rng else None)
        return self._habitual(source, others, self._left_to_her_constructor)

    def smaller(self, source: Problem) -> Iterator[Problem]:
        if provides(self.kind, "smaller"):
            return source.smaller()
        others = (other for other in source.smaller() if other != source)
        return self._habitual(source, others, HABITS_OF_SIZE)

    def restyled(self, source: Problem, rng: Random) -> Problem:
        return next(self._habitual(source, (source.restyled(rng) for _ in range(3))), source)

    def magnified(self, source: Problem, factor: int) -> Problem:
        return next(self._habitual(source, [source.magnified(factor)]), source)

    def is_degenerate(self, source: Problem) -> bool:
        """Whether a whole field is empty, where none of her samples has that."""
        assert isinstance(source, Adapted)
        usual = self._broken_by_samples or set()
        return any(
            ("not empty", (name, 0, None)) in _broken(source) - usual
            for name in field_values(source.own)
        )

    def _habitual(
        self, source: Problem, others: Iterable[Problem], waived: frozenset[str] = frozenset()
    ) -> Iterator[Problem]:
        allowed = self._broken_by_samples
        if allowed is not None:
            allowed = allowed | _broken(source)
        for other in others:
            if allowed is None or all(habit[0] in waived for habit in _broken(other) - allowed):
                yield other

    @cached_property
    def _broken_by_samples(self) -> set[Habit] | None:
        """None for a class without a sampler, of which nothing can be learnt."""
        rng, broken = Random(0), set[Habit]()
        try:
            for size in islice(cycle((6, 6, 8, 12)), _SAMPLES_STUDIED):
                broken |= _broken(self.sample(rng, size))
        except InputError:
            return broken or None
        return broken


Origin = ShippedOrigin | CustomOrigin


def _broken(problem: Problem) -> set[Habit]:
    assert isinstance(problem, Adapted)
    return broken_habits(field_values(problem.own))


@cache
def origin_of(name: ProblemName) -> Origin:
    if isinstance(name, type) and issubclass(name, CustomProblem):
        return CustomOrigin(name)
    if isinstance(name, type) and issubclass(name, Problem) and name.default_question:
        return ShippedOrigin(find_question(name.model, name.default_question))
    if isinstance(name, tuple) and len(name) == 2:
        return ShippedOrigin(find_question(*name))
    fitting = [question for question in QUESTIONS if question.name == name]
    if len(fitting) == 1:
        return ShippedOrigin(fitting[0])
    if fitting:
        raise InputError(f"several models ask {name}; say which, as {fitting[0][:2]}")
    hint = suggestion(str(name), [question.name for question in QUESTIONS])
    raise InputError(f"expected a listed question or a CustomProblem, found {shown(name)}{hint}")
