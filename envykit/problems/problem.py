"""The one interface of every problem. General code asks these methods, never for the class.

A new model must state its data (`_content`), its `decisions` and its checker (`complaints`, and
`cost` if it has one). With `rules` too it is solved beyond enumeration. Everything else has a
default; docs/architecture.md has the recipe.
"""

from __future__ import annotations

import copy
import inspect
import math
from collections.abc import Container, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from random import Random
from typing import TYPE_CHECKING, Any, ClassVar, Self

from envykit.errors import InputError, LimitError
from envykit.problems.constraints import UNLIMITED, Holdings, Limits
from envykit.problems.overrides import Overrides
from envykit.problems.questions import (
    MODELS,
    Question,
    class_of,
    enter,
    find_question,
    questions_of,
)
from envykit.problems.rules import Objective, Rule, Rules
from envykit.problems.solutions import NOTHING, Choice, Solution
from envykit.problems.testable import Testable
from envykit.problems.validation import Limit, Number, Numeral, as_signed_number, simplest

if TYPE_CHECKING:
    from envykit.problems.complaint import Complaint

#: Some seconds of calls to `complaints`.
MOST_ENUMERATED = 2**21
#: Cached properties that depend on the question, which a copy must work out again.
_ASKED = ("decisions", "holdings", "_objective")


class Problem(Testable):
    """A frozen instance, which compares by content and may carry a question.

    A subclass that sets `model` holds that model's data, and one that sets `questions` answers
    for them. Defining the class is all that it takes to enter either.
    """

    model: ClassVar[str]
    questions: ClassVar[tuple[Question, ...]] = ()
    default_question: ClassVar[str | None] = None
    #: The constructor's argument that `-k` sets, if there is one.
    parameter: ClassVar[str | None] = None
    #: Whether its questions can be joined, as in `ef1+po`.
    joins_questions: ClassVar[bool] = False
    overrides: ClassVar[Overrides] = Overrides()
    question: str | None = None
    #: The most that a cost may be, or the least that a welfare may be.
    bound: Number | None = None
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
        fields = self._content() | {key: x for key, x in asked.items() if x is not None}
        constraints = {"fixed": self.fixed, "forbidden": self.forbidden} if self.limits else {}
        return fields | {key: given for key, given in constraints.items() if given}

    @classmethod
    def from_fields(cls, fields: Mapping[str, object]) -> Self:
        """The converse of `fields`. The constructor need not take `fixed` and `forbidden`."""
        given = [key for key in ("fixed", "forbidden") if key in fields]
        if not given or "fixed" in inspect.signature(cls).parameters:
            return cls(**fields)
        free = cls(**{key: x for key, x in fields.items() if key not in given})
        return free.asking().restricted(fields.get("fixed"), fields.get("forbidden"))

    def replace(self, **changes: object) -> Self:
        """A validated copy with some of the constructor's arguments changed."""
        question = changes.get("question")
        kind = type(self) if question is None else self._class_for(str(question))
        return kind.from_fields(self.fields() | changes)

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

    @property
    def users_file(self) -> str | None:
        """The file of the user's own that defines it, if one does."""
        return None

    # The question.

    def asking(self, question: str | None = None, bound: Numeral | None = None) -> Self:
        """A copy ready to be solved. The arguments override the instance's own values.

        For a problem with a size to look for, such as a graph's `k`, `bound` stands for that.
        """
        if question is None:
            question = self.question or self.default_question
        if question is None:
            choices = ", ".join(questions_of(self.model))
            raise InputError(f"give --question, one of {choices}", "question")
        asked, kind = find_question(self.model, question), self._class_for(question)
        if bound is not None and kind.parameter:
            resized = self.replace(**{kind.parameter: bound, "question": question})
            return resized.noting(*self.notes).asking()
        if bound is None and (asked.is_cost or self.question is None):
            bound = self.bound
        posed = object.__new__(kind)
        posed._set(**{name: x for name, x in vars(self).items() if name not in _ASKED})
        posed._ask(asked.name, bound)
        posed._require_answerable()
        if self.limits and kind is not type(self):
            posed._constrain(self.fixed, self.forbidden)  # the decisions are other ones now
        return posed

    def require_question(self, question: str) -> None:
        """Raises unless the model has a question of this name."""
        find_question(self.model, question)

    def _class_for(self, question: str) -> type[Self]:
        """One graph serves many problems, and each has its own subclass with its definition."""
        kind = class_of(find_question(self.model, question))
        return type(self) if isinstance(self, kind) else kind  # type: ignore[return-value]

    @property
    def asked(self) -> Question:
        """The question, of a problem that has one."""
        return find_question(self.model, self.question)

    @property
    def question_parts(self) -> tuple[str, ...]:
        return self.asked.parts

    @property
    def is_cost(self) -> bool:
        """Whether the question has a cost or a welfare, with or without a bound on it."""
        return self.question is not None and self.asked.is_cost

    @property
    def is_welfare(self) -> bool:
        return self.is_cost and self.asked.is_welfare

    @property
    def is_optimised(self) -> bool:
        """Whether the best solution is wanted, and not just a yes or a no."""
        return self.bound is None and self.is_cost

    @property
    def stated_bound(self) -> Number | None:
        """The number that a result states with its question: the bound, or the size looked for."""
        return self.bound if self.parameter is None else getattr(self, self.parameter)

    def _ask(self, question: str | None, bound: object) -> None:
        asked = None if question is None else find_question(self.model, question)
        self._set(
            question=asked and asked.name, bound=None if bound is None else self._read_bound(bound)
        )
        if bound is not None and asked is not None and not asked.is_cost:
            costs = [other.name for other in questions_of(self.model).values() if other.is_cost]
            hint = f"; --question {' or '.join(costs)} does" if costs else ""
            cause = f"{self.question} is a yes/no question and takes no bound{hint}"
            raise InputError(cause, "bound")

    def _read_bound(self, bound: object) -> Number:
        return as_signed_number(bound, "bound")

    def _require_answerable(self) -> None:
        """Refuse a question that this particular instance cannot be asked."""

    # Decisions, and the user's constraints on them.

    #: What the user calls a holder and what she holds; see `Holdings`.
    holding_nouns: ClassVar[tuple[str, str]] = ("decision", "option")
    #: By position, the decisions on which something is fixed or forbidden.
    limits: Mapping[int, Limits] = {}

    @property
    def has_agents(self) -> bool:
        return self.holding_nouns[0] == "agent"

    @cached_property
    def decisions(self) -> Mapping[Hashable, Sequence[Hashable]]:
        """Each decision's name with those of its options, in the order that the rules use."""
        return self._decisions()

    def _decisions(self) -> Mapping[Hashable, Sequence[Hashable]]:
        raise NotImplementedError

    def decided(self, choice: Choice) -> Sequence[int]:
        """Each decision's option in this choice, or `NOTHING` where it has none."""
        return choice.picks

    @property
    def bundle_holders(self) -> Sequence[Hashable] | None:
        """The agents, where the decisions are items and the options of each are these agents."""
        return None

    @cached_property
    def holdings(self) -> Holdings:
        return Holdings(self.decisions, self.holding_nouns, self.bundle_holders)

    def restricted(self, fixed: object = None, forbidden: object = None) -> Self:
        """A copy with these constraints in place of its own, both as in a file."""
        limited = copy.copy(self)
        limited._constrain(fixed, forbidden)
        return limited

    def _constrain(self, fixed: object, forbidden: object) -> None:
        if fixed is not None or forbidden is not None or self.limits:
            self._set(limits=self.holdings.read_limits(fixed, forbidden))

    def unconstrained(self) -> Self:
        return self.restricted()

    @property
    def is_constrained(self) -> bool:
        """Whether holdings are fixed or forbidden, which the special algorithms cannot respect."""
        return bool(self.limits)

    def limits_of(self, decision: int) -> Limits:
        """Decisions that are otherwise alike are interchangeable only if these are equal too."""
        return self.limits.get(decision, UNLIMITED)

    def allows(self, decision: int, option: int) -> bool:
        """Whether `fixed` and `forbidden` allow this pick, such as of an agent and her item."""
        return self.limits_of(decision).allow(option)

    @property
    def fixed(self) -> Mapping[str, str | list[str]]:
        """What each must hold, by name: one thing, or a list for a bundle. A new copy each time."""
        picks = ((d, o) for d, limits in self.limits.items() for o in limits.all_fixed)
        lists = self.holdings.listed(picks)
        return lists if self.holdings.are_bundles else {name: x for name, (x,) in lists.items()}

    @property
    def forbidden(self) -> dict[str, list[str]]:
        """What each must not hold, by name. A new copy each time."""
        return self.holdings.listed((d, o) for d, x in self.limits.items() for o in x.forbidden)

    # Solutions.

    #: The part of a `Solution` that this problem uses.
    solution_key: ClassVar[str] = "allocation"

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
        holdings = self.holdings
        entries = holdings.holder_labels.entries(solution.allocation, "allocation")
        given = {d: holdings.thing_labels(d).find(option, place) for d, option, place in entries}
        return Choice([given.get(d, NOTHING) for d in range(len(holdings.holders))])

    def to_solution(self, choice: Choice) -> Solution:
        return Solution(dict(self.holdings.named(*pick) for pick in enumerate(choice.picks)))

    def tidied(self, choice: Choice) -> Choice:
        """A valid choice in the form that a solver would give, such as with exactly k vertices."""
        return choice

    def respelled(self, choice: Choice, rng: Random) -> Choice:
        """The same solution written another way, where `candidates` lists only one of them."""
        return choice

    def candidates(self) -> Iterator[Choice]:
        """Every choice that could be a solution, each once."""
        return map(Choice, product(*(range(len(options)) for options in self.decisions.values())))

    @property
    def candidate_count(self) -> int:
        """There are no more candidates than this."""
        return math.prod(map(len, self.decisions.values()))

    def require_enumerable(self) -> None:
        if self.candidate_count > MOST_ENUMERATED:
            raise LimitError(
                f"this {self.question} is too large to solve by enumeration: it has at least "
                f"2^{self.candidate_count.bit_length() - 1} candidates, and the limit is "
                f"2^{MOST_ENUMERATED.bit_length() - 1}; {self._way_beyond_enumeration}"
            )

    _way_beyond_enumeration: ClassVar[str] = "give the model `rules`"

    # The checker. It ignores `fixed`, `forbidden` and the bound, which `definitions` applies.

    def complaints(self, choice: Choice) -> Iterable[Complaint]:
        """Why the choice is no solution. The four models keep theirs in `envykit.definitions`."""
        raise NotImplementedError

    def cost(self, choice: Choice, among: Container[Hashable] | None = None) -> Number:
        """The exact cost of a choice without complaints; for a welfare, minus the welfare.

        Where owned rules state the bound, it must count only the share of the owners in `among`.
        """
        raise NotImplementedError

    def premises(self, choice: Choice) -> Iterable[Problem]:
        """Yes/no problems that must all be answered no for the choice to be a solution.

        Pareto optimality is of this kind. A certificate proves each, and so trusts no search that
        the checker may have made.
        """
        return ()

    # Costs.

    @property
    def cap(self) -> Number | None:
        """The highest cost that is accepted: 0 for a yes/no question, None when optimising."""
        if self.bound is None:
            return None if self.is_cost else 0
        return self.as_value(self.bound)

    def capped(self, cap: Limit) -> Self:
        """The question whether a solution costs at most this. Infinity takes the bound away."""
        if not self.is_cost or cap == (math.inf if self.cap is None else self.cap):
            return self
        bounded = copy.copy(self)
        bounded._set(bound=None if isinstance(cap, float) else self.as_value(cap))
        return bounded

    def as_value(self, cost: Number) -> Number:
        """A cost as the user is told it. The same change of sign leads back."""
        return simplest(-cost if self.is_welfare else cost)

    @property
    def lowest_cost(self) -> Limit:
        """No solution costs less."""
        return self._extreme_cost(-1)

    @property
    def highest_cost(self) -> Limit:
        """No solution costs more."""
        return self._extreme_cost(1)

    def _extreme_cost(self, sign: int) -> Limit:
        if not self.is_cost:
            return 0
        return sign * math.inf if self._objective is None else self._objective.extreme(sign)

    @property
    def cost_step(self) -> Number:
        """Any two costs differ by a multiple of this. Without an objective, override it."""
        if self._objective is not None:
            return self._objective.unit
        self.require_enumerable()
        solutions = (c for c in self.candidates() if not any(self.complaints(c)))
        return simplest(Fraction(1, math.lcm(*(self.cost(c).denominator for c in solutions))))

    @property
    def has_objective(self) -> bool:
        """Whether its rules give the cost as a linear sum."""
        return self._objective is not None

    @cached_property
    def _objective(self) -> Objective | None:
        return self.rules().objective if self.has_rules else None

    @property
    def surely_has_solution(self) -> bool:
        """Whether a cost question is known to admit some solution, so that "no" must be a bug."""
        return False

    # The rules.

    #: Whether its rules may have `shortcuts`, which the name of its encoding then says.
    has_shortcuts: ClassVar[bool] = False

    @property
    def has_rules(self) -> bool:
        return type(self).rules is not Problem.rules

    def rules(self) -> Rules:
        """The problem as linear rules, without `fixed` and `forbidden`."""
        raise NotImplementedError

    def over_decisions(self, rules: Iterable[Rule], objective: Objective | None = None) -> Rules:
        """For a problem whose choice is just the list of its decisions' options."""
        return Rules(
            list(map(len, self.decisions.values())),
            rules,
            Choice,
            lambda decision, option: "{} holds {}".format(*self.holdings.named(decision, option)),
            objective=objective,
        )

    def too_loose(self, choice: Choice, why: str) -> str:
        """The message for a choice that keeps the rules, and yet fails the checker."""
        return f"the rules of {self.question} allow a solution that fails its check: {why}"

    def too_tight(self, choice: Choice) -> str:
        """The message for a solution that breaks the rules."""
        return f"the rules of {self.question} forbid the solution {self.to_solution(choice)}"

    @property
    def second_statements(self) -> str:
        """What the user wrote for the solvers beside her definition, and `verify` must test."""
        return ""

    def accepted(self, candidates: Iterable[Choice]) -> Iterator[Choice]:
        """The solutions among them, for a problem that is its own checker."""
        for choice in candidates:
            options = self.decided(choice) if self.limits else ()
            is_allowed = all(limits.allow(options[d]) for d, limits in self.limits.items())
            if not is_allowed or any(self.complaints(choice)):
                continue
            if self.bound is None or self.cost(choice) <= self.as_value(self.bound):
                yield choice

    @property
    def is_tuned(self) -> bool:
        """Whether an encoder of its own takes the place of rules, as for the four models."""
        return self.overrides.encoder is not None and not self.has_rules

    @property
    def has_cuts(self) -> bool:
        """Whether the rules are only necessary, so that solving must add cuts as it goes.

        A *cut* is a list of further rules that every solution meets. This is for notions with a
        second quantifier, whose rules are too many to write down.
        """
        return False

    def objections(self, choice: Choice) -> Iterable[object]:
        """For a choice within the rules that the checker rejects: what to make cuts from.

        Each is plain JSON data, such as a dominating allocation, and certificates store it. If no
        cut rules the choice out, just that one choice is ruled out.
        """
        return ()

    def cut(self, objection: object) -> Iterable[Rule]:
        """Rules that every solution meets, whatever the objection is; or raises `InputError`.

        A decision past those of `rules` is a fresh helper of this cut, with two options.
        """
        raise InputError(f"{self.question} has no cuts")

    #: What a search has learnt, as `envykit.definitions.stating` keeps it. Formulas include it.
    learnt: tuple[Mapping[str, object], ...] = ()

    def having_learnt(self, learnt: Iterable[Mapping[str, object]]) -> Self:
        wiser = copy.copy(self)
        wiser._set(learnt=tuple(learnt))
        return wiser

    @property
    def is_best_enumerated(self) -> bool:
        """Whether listing and explaining should run the checker on every candidate."""
        return not (self.has_rules or self.is_tuned)

    @property
    def general_method(self) -> str:
        """What `auto` runs where no special algorithm applies."""
        if self.has_rules or self.is_tuned:
            return "sat"
        self.require_enumerable()
        return "brute"

    def figures(self, cost: Number) -> Mapping[str, Fraction]:
        """Further fields of a result whose solution has this cost."""
        return {}

    # As the source of a reduction; `Testable` has the rest.

    @classmethod
    def users_classes(cls) -> list[type]:
        """The classes of the user's own that this kind of problem stands for, if any."""
        return []

    @classmethod
    def includes(cls, problem: Problem, question: str) -> bool:
        """Whether the problem is of this kind, and asks this question."""
        return (problem.model, problem.question) == (cls.model, question)

    @classmethod
    def posing(cls, problem: Problem, question: str, k: int | None = None) -> Problem:
        """The problem as a reduction's source, which must be of this kind. `k` is as in `-k`."""
        if problem.model != cls.model:
            raise InputError(f"it starts from a {cls.model}, not a {problem.model} instance")
        if k is not None and not (cls.parameter or find_question(cls.model, question).is_cost):
            raise InputError(f"{question} takes no k", "k")
        return problem.asking(question, k)

    def parts(self) -> dict[str, object]:
        """Its data by name, for edits that know nothing of what the data mean."""
        return dict(self._content())

    def with_parts(self, parts: Mapping[str, object]) -> Self:
        """The same question about other data. It raises if they make no instance."""
        return self.replace(**parts).asking()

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
