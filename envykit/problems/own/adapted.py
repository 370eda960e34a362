"""A user's `CustomProblem` behind the interface of every other problem.

It is wrapped, not subclassed, so that her fields may be called `bound`, `candidates` or the like.
"""

from __future__ import annotations

import copy
import dataclasses
import math
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping, Sized
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING, Self, cast

from envykit.errors import InputError
from envykit.problems.complaint import Complaint
from envykit.problems.overrides import Overrides, loaded
from envykit.problems.own.custom import AtMost, CustomCostProblem, CustomProblem, provides
from envykit.problems.own.custom_json import content_of, file_of, from_content, key_labels, plain
from envykit.problems.own.definition import Definition
from envykit.problems.own.hooks import blaming
from envykit.problems.problem import Problem
from envykit.problems.questions import Question
from envykit.problems.rules import Rule, Rules, engine_for_sums
from envykit.problems.solutions import NOTHING, Choice, Solution
from envykit.problems.validation import Limit, Number, Numeral, as_signed_number, shown, simplest
from envykit.problems.variation import field_edits
from envykit.problems.variation.field_edits import Letters
from envykit.problems.variation.field_habits import field_features
from envykit.problems.variation.sampling import mixed

if TYPE_CHECKING:
    from envykit.problems.own.stated import Stated

#: Constraints often break symmetries, so counting does without them for as long as it can.
_MOST_LISTED = 2**18
#: With weights above this, CP-SAT explains a long sum faster than SAT does.
_HEAVIEST_FOR_SAT = 1000


class Adapted(Problem):
    model = "custom"
    overrides = Overrides(
        program="envykit.integer.custom:by_constraints",
        methods=("envykit.solving.own_problems:METHODS",),
        explorer="envykit.solving.own_problems:explorer",
    )
    _way_beyond_enumeration = "add a method `constraints` to the class"
    own: CustomProblem
    definition: Definition

    def __init__(self, own: CustomProblem) -> None:
        if isinstance(own, AtMost):
            self._set(bound=own.bound)
            own = own.problem
        require_usable(type(own))
        self._set(own=own, question=type(own).__name__, definition=Definition(own))

    def _content(self) -> dict[str, object]:
        return content_of(self.own)

    def fields(self) -> dict[str, object]:
        """The question is the class, which the content names already."""
        return {key: value for key, value in super().fields().items() if key != "question"}

    @classmethod
    def from_data(cls, data: Mapping[str, object], classes: Iterable[object] = ()) -> Self:
        """The converse of `fields`. Her class is among `classes`, or else defined already."""
        problem = cls(from_content(data, classes))
        if (bound := data.get("bound")) is not None:
            problem = problem.asking(bound=as_signed_number(bound, "bound"))
        problem = problem.restricted(data.get("fixed"), data.get("forbidden"))
        saved, used = data.get("defined_in"), file_of(type(problem.own))
        if saved in (None, used):
            return problem
        return problem.noting(f"saved by a class in {saved}, but read with that of {used}")

    @property
    def public(self) -> CustomProblem | Self:
        """Her own object has no place for fixed or forbidden options."""
        if self.limits:
            return self
        if isinstance(self.own, CustomCostProblem) and self.bound is not None:
            return AtMost(self.own, self.bound)
        return self.own

    @property
    def users_file(self) -> str:
        return type(self.own)._defined_in or f"the module {type(self.own).__module__}"

    # The question.

    def asking(self, question: str | None = None, bound: Numeral | None = None) -> Self:
        if question not in (None, self.question):
            raise InputError(f"{self.question} takes no other question", "question")
        _ = self.decisions  # fixed now, since a set of options has another order in another process
        if bound is None:
            return self
        if not self.is_cost:
            cause = f"{self.question} takes no bound, as it is not a CustomCostProblem"
            raise InputError(cause, "bound")
        bounded = copy.copy(self)
        bounded._set(bound=self._read_bound(bound))
        return bounded

    def require_question(self, question: str) -> None:
        self.asking(question)

    @property
    def asked(self) -> Question:
        return Question(self.model, str(self.question), self.is_cost, "a problem of your own")

    @property
    def question_parts(self) -> tuple[str, ...]:
        """The same methods serve every class."""
        return (self.model,)

    @property
    def is_cost(self) -> bool:
        return isinstance(self.own, CustomCostProblem)

    # Solutions.

    def _decisions(self) -> dict[Hashable, tuple[Hashable, ...]]:
        return self.definition.decisions

    @cached_property
    def candidate_count(self) -> int:
        return super().candidate_count

    def to_choice(self, solution: Solution) -> Choice:
        """Takes her own values, or what a result file has made of them."""
        given = solution.witness if solution.allocation is None else solution.allocation
        if not isinstance(given, Mapping):
            cause = f"expected an option for each decision, found {shown(given)}"
            raise InputError(cause, "allocation")
        decisions = self.decisions
        if not given.keys() <= decisions.keys():
            labelled = dict(zip(key_labels(decisions), decisions, strict=True))
            if not given.keys() <= labelled.keys():
                strangers = [key for key in given if key not in decisions]
                stranger = next((key for key in strangers if key not in labelled), strangers[0])
                raise InputError(f"unknown decision {shown(stranger)}", "allocation")
            given = {labelled[key]: option for key, option in given.items()}
        return Choice([self._position(d, given[d]) if d in given else NOTHING for d in decisions])

    def _position(self, decision: Hashable, option: object) -> int:
        options = self.decisions[decision]
        if isinstance(option, Hashable) and option in options:
            return options.index(option)
        written = plain(option)
        alike = [position for position, known in enumerate(options) if plain(known) == written]
        if len(alike) != 1:
            raise InputError(f"{shown(option)} is no option of {shown(decision)}", "allocation")
        return alike[0]

    def to_solution(self, choice: Choice) -> Solution:
        return Solution(self.definition.chosen(choice.picks))

    # The checker.

    def complaints(self, choice: Choice) -> Iterator[Complaint]:
        """One at a time, since most callers need only the first."""
        if NOTHING in choice.picks:
            undecided = list(self.decisions)[choice.picks.index(NOTHING)]
            return iter([Complaint(f"no option is chosen for {shown(undecided)}")])
        return self.definition.complaints(choice.picks)

    def cost(self, choice: Choice, among: Container[Hashable] | None = None) -> Number:
        return self.definition.cost(choice.picks, among)

    def is_within_bound(self, choice: Choice) -> bool:
        return self.bound is None or self.cost(choice) <= self.bound

    # Costs. No claim is made from `objective` alone, which may differ from her `cost`.

    @property
    def lowest_cost(self) -> Limit:
        return -math.inf if self.is_cost else 0

    @property
    def highest_cost(self) -> Limit:
        return math.inf if self.is_cost else 0

    @property
    def has_objective(self) -> bool:
        return self.has_rules and "objective" in self.definition.hooks

    @property
    def cost_step(self) -> Number:
        if self.has_objective:
            return super().cost_step
        listing = cast(
            Callable[[Adapted], Iterable[Choice]], loaded("envykit.solving.own_problems:listed")
        )
        costs = map(self.cost, listing(self.capped(math.inf)))
        return simplest(Fraction(1, math.lcm(*{cost.denominator for cost in costs})))

    # The rules.

    @property
    def is_lazy(self) -> bool:
        return "lazy_constraints" in self.definition.hooks

    @property
    def has_rules(self) -> bool:
        hooks = self.definition.hooks
        is_objective_alone = "objective" in hooks and "complaints" not in hooks
        return "constraints" in hooks or self.is_lazy or is_objective_alone

    @property
    def has_cuts(self) -> bool:
        """Without an objective, a solution that costs too much is ruled out when it turns up."""
        return self.is_lazy or (self.has_rules and self.is_cost and not self.has_objective)

    @property
    def second_statements(self) -> str:
        """Her methods that solvers work from, but that are not the definition; as a phrase."""
        hooks = self.definition.hooks
        restated = {"constraints": "complaints", "lazy_constraints": "complaints"}
        restated |= {"objective": "cost"} if self.has_objective else {}
        names = (name for name, first in restated.items() if name in hooks and first in hooks)
        return " and ".join(f"`{name}`" for name in names)

    @property
    def stated(self) -> Stated:
        return self.definition.stated

    def rules(self) -> Rules:
        model = self.definition.pseudo_boolean
        return self.over_decisions(model.rules, model.objective)._replace(
            options=model.options,
            helpers=model.helpers,
            read=lambda options: Choice(tuple(options)),
            meaning=lambda d, o: "{} is {}".format(*self.holdings.named(d, o)),
        )

    def objections(self, choice: Choice) -> Iterable[object]:
        is_only_too_costly = self.is_cost and not any(self.complaints(choice))
        if not self.is_lazy or is_only_too_costly:
            return []
        return [list(choice.picks)] if self.definition.learn_from(choice.picks) else []

    def cut(self, objection: object) -> Iterable[Rule]:
        return self.definition.cut(objection)

    def too_loose(self, choice: Choice, why: str = "") -> str:
        chosen, complaints = self.to_solution(choice).allocation, list(self.complaints(choice))
        if not complaints and (fault := self.wrong_objective(choice)):
            return fault
        why = why or complaints[0].reason
        return f"the constraints of {self!r} are too loose: they allow {chosen}, but {why}"

    def too_tight(self, choice: Choice) -> str:
        """For a solution that the solvers have missed."""
        chosen = self.to_solution(choice).allocation
        is_forbidden = any(self.definition.by_constraints.complaints(choice.picks))
        if not is_forbidden and (fault := self.wrong_objective(choice)):
            return fault
        which = "lazy constraints" if self.is_lazy and not is_forbidden else "constraints"
        return f"the {which} of {self!r} are too tight: they forbid the solution {chosen}"

    def wrong_objective(self, choice: Choice) -> str | None:
        """How `objective` and `cost` disagree on a solution of her constraints, if they do."""
        if not self.definition.hooks.keys() >= {"cost", "objective"}:
            return None
        stated, cost = self.definition.by_constraints.objective(choice.picks), self.cost(choice)
        if stated == cost:
            return None
        chosen = self.to_solution(choice).allocation
        return f"the objective of {self!r} is {stated} for {chosen}, but the cost is {cost}"

    # The choice of engines.

    @property
    def is_best_enumerated(self) -> bool:
        if not self.has_rules:
            return True
        is_cheap = self.candidate_count <= _MOST_LISTED and not self.is_lazy
        return is_cheap and bool(self.second_statements)

    @property
    def is_best_solved_by_cpsat(self) -> bool:
        """SAT keeps what it has learnt when a cut is added, where CP-SAT begins again."""
        is_enumerated = self.is_cost and not self.has_objective and self.is_best_enumerated
        return self.has_rules and not self.is_lazy and not is_enumerated

    @property
    def general_method(self) -> str:
        """For explaining, and for solving where CP-SAT is not tried first or refuses."""
        if self.is_best_enumerated:
            self.require_enumerable()
            return "brute"
        if self.is_lazy:
            return "sat"
        sums = ([abs(weight) for weight, _ in rule.terms] for rule in self.rules().rules)
        heaviest = max(sums, key=sum, default=[])
        is_light = max(heaviest, default=0) <= _HEAVIEST_FOR_SAT
        return "sat" if is_light else engine_for_sums(len(heaviest), sum(heaviest))

    # Instances for testing reductions.

    def parts(self) -> field_edits.Fields:
        return field_values(self.own)

    def with_parts(self, parts: Mapping[str, object]) -> Self:
        """Her constructor may check little, so her checker is tried on two choices as well."""
        other = self._with(with_fields(self.own, dict(parts)))
        counts = list(map(len, other.decisions.values()))
        for picks in ([0] * len(counts), [n - 1 for n in counts]) if all(counts) else ():
            list(other.complaints(Choice(picks)))
        return other

    def nearby(self) -> Iterator[Self]:
        return self._rebuilt(field_edits.nearby(self.parts()))

    def nearby_at_random(self, rng: Random) -> Iterator[Self]:
        return self._rebuilt(mixed(rng, field_edits.nearby(self.parts())))

    def smaller(self) -> Iterator[Self]:
        if not provides(type(self.own), "smaller"):
            yield from self._rebuilt(field_edits.smaller(field_values(self.own)))
            return
        with blaming(self.own.smaller, "smaller", self.own):
            for other in self.own.smaller():
                yield self._with(other)

    def restyled(self, rng: Random) -> Self:
        """Not the same instance, since only she knows which orders mean nothing."""
        return next(self._rebuilt(field_edits.distorted(field_values(self.own), rng)), self)

    def magnified(self, factor: int) -> Self:
        return next(self._rebuilt(field_edits.magnified(field_values(self.own), factor)), self)

    def _with(self, own: CustomProblem) -> Self:
        """The same question about another instance."""
        return type(self)(own).asking(bound=self.bound)

    def _rebuilt(self, edits: Iterable[field_edits.Fields]) -> Iterator[Self]:
        """An edit may break an assumption of hers, so whatever her code refuses is dropped."""
        for parts in edits:
            try:
                other = self.with_parts(parts)
            except Exception:
                continue
            yield other

    def measures(self) -> dict[str, int]:
        """A whole number stands for itself, and a tuple for its length."""
        values = field_values(self.own).items()
        sized = {name: len(x) if isinstance(x, Sized) else x for name, x in values}
        return {name: size for name, size in sized.items() if type(size) is int}

    def features(self) -> dict[str, bool]:
        return field_features(field_values(self.own))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Adapted):
            return False
        return (other.own, other.bound, other.limits) == (self.own, self.bound, self.limits)

    def __hash__(self) -> int:
        return hash(repr(self.own))

    def __repr__(self) -> str:
        return repr(self.unconstrained().public)


def field_values(own: CustomProblem) -> field_edits.Fields:
    assert dataclasses.is_dataclass(own)
    values = {f.name: getattr(own, f.name) for f in dataclasses.fields(own) if f.init}
    return {name: Letters(x) if type(x) is str else x for name, x in values.items()}


def with_fields(own: CustomProblem, values: field_edits.Fields) -> CustomProblem:
    return type(own)(
        **{name: "".join(x) if type(x) is Letters else x for name, x in values.items()}
    )


def require_usable(kind: type) -> None:
    if not issubclass(kind, CustomProblem):
        raise InputError(f"expected a CustomProblem, found a {kind.__name__}")
    if not dataclasses.is_dataclass(kind):
        raise InputError(f"{kind.__name__} needs the decorator @dataclass(frozen=True)")
    needed = [("choices",), ("complaints", "constraints")]
    if issubclass(kind, CustomCostProblem):
        needed[1] = ("cost", "objective")  # with no more than that, every choice is a solution
    if provides(kind, "lazy_constraints"):
        needed.append(("complaints",))
    for names in needed:
        if not any(provides(kind, name) for name in names):
            raise InputError(f"{kind.__name__} must define `{'` or `'.join(names)}`")
