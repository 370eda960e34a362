"""Exploring from a problem's rules, by assumptions on one solver."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from random import Random

from envykit.definitions.stating import anything_but
from envykit.problems import Choice, Problem
from envykit.problems.rules import Pick, Rule, some_of
from envykit.sat.enumeration import every_choice, varied_choices
from envykit.sat.rules import SatRules
from envykit.solving.explorers.explorer import narrowed
from envykit.solving.rule_search import RuleSearch, engine_for, finished


class RuleExplorer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    def solutions(self, seed: int | None) -> Iterator[Choice]:
        """Always by SAT, since CP-SAT would begin again for each solution."""
        if self.problem.has_cuts:
            return self._with_cuts()
        return every_choice(self.problem) if seed is None else varied_choices(self.problem, seed)

    def _with_cuts(self) -> Iterator[Choice]:
        with RuleSearch(self.problem, SatRules) as search:
            while (options := finished(search.find())) is not None:
                yield search.rules.read(options)
                search.solver.require(anything_but(options))

    def possible(self) -> set[Pick]:
        """Asks for solutions with a new pick until there are none."""
        rng, seen = Random(0), set[Pick]()
        with RuleSearch(self.problem, engine_for(self.problem)) as search:
            for decision, count in enumerate(search.rules.options[: search.rules.named]):
                while wanted := [(decision, o) for o in range(count) if (decision, o) not in seen]:
                    asking = search.new_switch()
                    search.solver.require(some_of(wanted, when=[asking]))
                    if (options := finished(search.find([asking]))) is None:
                        # Later refutations can build on this one.
                        search.solver.require(Rule([(1, pick) for pick in wanted], most=0))
                        break
                    seen.update(enumerate(options))
                    search.solver.prefer(_unseen(search, seen, rng))
        return seen

    def combinations(self, watched: Sequence[Pick]) -> Iterator[frozenset[Pick]]:
        with RuleSearch(self.problem, engine_for(self.problem)) as search:
            while (options := finished(search.find())) is not None:
                made = [(d, o) for d, o in watched if options[d] == o]
                yield frozenset(made)
                search.solver.require(some_of(sorted(set(watched) - set(made)), when=made))

    def suspects(self) -> Iterator[Sequence[Hashable]]:
        with RuleSearch(self.problem, engine_for(self.problem), may_excuse=True) as search:
            # Some owners may have only cuts, which this first refutation brings to light.
            finished(search.find())
            yield from narrowed(list(search.excuses), _RuleTrials(search))


def _unseen(search: RuleSearch, seen: set[Pick], rng: Random) -> Iterator[Pick]:
    """A new pick of each decision that has one left, so that one solution can show many."""
    for decision, count in enumerate(search.rules.options[: search.rules.named]):
        if left := [
            (decision, option) for option in range(count) if (decision, option) not in seen
        ]:
            yield rng.choice(left)


class _RuleTrials:
    def __init__(self, search: RuleSearch) -> None:
        self._search, self._blamed = search, set[Hashable]()

    def attempt(self, owners: Sequence[Hashable]) -> set[Hashable] | None:
        search, counted = self._search, self._blamed.union(owners)
        if finished(search.find(counted=counted)) is not None:
            return None
        needed = {decision for decision, _ in search.solver.needed(search.bindings(counted))}
        return {owner for owner in owners if search.excuses[owner][0] in needed}

    def settle(self, owner: Hashable, is_blamed: bool) -> None:
        if is_blamed:
            self._blamed.add(owner)
