"""From formulas and set systems."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, takewhile

from benchmarks.faults.common import FaultList, allocated, listed
from envykit import (
    X3C,
    CustomProblem,
    Formula,
    Graph,
    Reduction,
    SetCover,
    Solution,
    SubsetSum,
    ThreeDimensionalMatching,
    gadget,
)

faults = FaultList()
Sets = Sequence[Sequence[str]]


def positions(sets: Sets, chosen: Sets) -> list[int]:
    """Where each chosen set first stands among `sets`, in whatever order it is written."""
    known = [frozenset(members) for members in sets]
    return sorted({known.index(frozenset(members)) for members in chosen})


class SatToIndependentSet(Reduction[Formula, Graph]):
    """A vertex for each literal of each clause; join those of one clause, and opposite ones."""

    source = "sat"

    def clauses(self, formula: Formula) -> Sequence[Sequence[int]]:
        return formula.clauses

    def are_opposite(self, first: int, second: int) -> bool:
        return first == -second

    def build(self, formula: Formula) -> Graph:
        clauses = self.clauses(formula)
        places = [(i, x) for i, clause in enumerate(clauses) for x in dict.fromkeys(clause)]
        edges = [
            (gadget("literal", i, x), gadget("literal", j, y))
            for (i, x), (j, y) in combinations(places, 2)
            if i == j or self.are_opposite(x, y)
        ]
        vertices = [gadget("literal", *place) for place in places]
        return Graph(vertices, edges, len(clauses), question="independent-set")

    def forward(self, formula: Formula, literals: list[int]) -> list[str]:
        chosen = []
        for i, clause in enumerate(self.clauses(formula)):
            chosen += [gadget("literal", i, x) for x in clause if (abs(x) in literals) == (x > 0)][
                :1
            ]
        return chosen

    def backward(self, formula: Formula, solution: Solution) -> list[int]:
        true = {
            x
            for i, clause in enumerate(self.clauses(formula))
            for x in clause
            if gadget("literal", i, x) in listed(solution)
        }
        return [x if x in true else -x for x in range(1, formula.variables + 1)]


@faults.shown_by(Formula([[1, 2], []]))
class EmptyClauseSkipped(SatToIndependentSet):
    """Skips an empty clause as if it were a blank line."""

    def clauses(self, formula: Formula) -> Sequence[Sequence[int]]:
        return [clause for clause in formula.clauses if clause]


@faults.shown_by(Formula([[1, -1, 2], [-2]]))
class OppositeLiteralsCancel(SatToIndependentSet):
    """Strikes x and -x from a clause that holds both, where the whole clause should go."""

    def clauses(self, formula: Formula) -> Sequence[Sequence[int]]:
        return [[x for x in clause if -x not in clause] for clause in formula.clauses]


@faults.shown_by(Formula([[1, 2, 3, 4, 5], [-1], [-2], [-3], [-4]]))
class FourLiteralsAtMost(SatToIndependentSet):
    """Has room for four literals in a clause, and loses the rest."""

    def clauses(self, formula: Formula) -> Sequence[Sequence[int]]:
        return [clause[:4] for clause in formula.clauses]


@faults.shown_by(Formula([[1], [-11]]))
class VariableByLastDigit(SatToIndependentSet):
    """Reads a literal's variable from its last character, so 1 opposes -11."""

    def are_opposite(self, first: int, second: int) -> bool:
        return first * second < 0 and str(first)[-1] == str(second)[-1]


@faults.shown_by(Formula([[1, 2], [2, 1], [-1], [-2]]))
class ClausesSubsumeEachOther(SatToIndependentSet):
    """Drops a clause that another one implies, and so both of two that differ only in order."""

    def clauses(self, formula: Formula) -> Sequence[Sequence[int]]:
        given = formula.clauses
        return [c for c in given if not any(d != c and set(d) <= set(c) for d in given)]


class ExactCoverToSubsetSum(Reduction[X3C, SubsetSum]):
    """A digit for each element, in a base so large that no sum carries."""

    source = "x3c"

    def base(self, system: X3C) -> int:
        uses = Counter(element for members in system.sets for element in members)
        return max(uses.values(), default=1) + 1

    def elements(self, system: X3C) -> Sequence[str]:
        return system.elements

    def build(self, system: X3C) -> SubsetSum:
        digit = {e: self.base(system) ** i for i, e in enumerate(self.elements(system))}
        numbers = [sum(digit[e] for e in members) for members in system.sets]
        return SubsetSum(numbers, sum(digit.values()))

    def forward(self, system: X3C, cover: Sets) -> list[int]:
        return positions(system.sets, cover)

    def backward(self, system: X3C, solution: Solution) -> Sets:
        return [list(system.sets[i]) for i in sorted(set(listed(solution)))]


@faults.shown_by(X3C(range(12), [[0, i, i + 1] for i in range(2, 12, 2)]))
class BaseFourNeverCarries(ExactCoverToSubsetSum):
    """Assumes that no element is in more than three sets: five that share one carry a digit."""

    def base(self, system: X3C) -> int:
        return min(4, super().base(system))


@faults.shown_by(X3C(range(9), [[0, 1, 2], [3, 4, 5], [2, 3, 4]]))
class DigitsForUsedElements(ExactCoverToSubsetSum):
    """Gives no digit to an element that is in no set, once there are two sets to go by."""

    def elements(self, system: X3C) -> Sequence[str]:
        used = {element for members in system.sets for element in members}
        return sorted(used) if len(system.sets) > 1 else system.elements


@faults.shown_by(X3C(range(6), [[0, 1, 2], [0, 1, 2], [3, 4, 5]]))
class EqualNumbersMerged(ExactCoverToSubsetSum):
    """Lists a set that comes twice in a row once, while the maps count positions as before."""

    def build(self, system: X3C) -> SubsetSum:
        target = super().build(system)
        return SubsetSum([number for number, _ in groupby(target.numbers)], target.target)


@dataclass(frozen=True)
class Hiring(CustomProblem):
    """Hire at most `posts` applicants who have all the skills between them."""

    skills: tuple[str, ...]
    applicants: tuple[tuple[str, ...], ...]
    posts: int

    def choices(self) -> dict[int, tuple[bool, bool]]:
        return dict.fromkeys(range(len(self.applicants)), (False, True))

    def complaints(self, chosen: Mapping[int, bool]) -> Iterator[str]:
        hired = [skills for i, skills in enumerate(self.applicants) if chosen[i]]
        if len(hired) > self.posts:
            yield f"{len(hired)} are hired for {self.posts} posts"
        for skill in self.skills:
            if not any(skill in skills for skills in hired):
                yield f"nobody has {skill}"


class SetCoverToHiring(Reduction[SetCover, Hiring]):
    """Each set is an applicant. The target has no constraints, so it is solved by enumeration."""

    source = "set-cover"

    def unmet_promise(self, system: SetCover) -> str | None:
        return None if len(system.sets) <= 12 else "there must be at most 12 sets"

    def posts(self, system: SetCover) -> int:
        return system.k

    def build(self, system: SetCover) -> Hiring:
        return Hiring(system.elements, system.sets, self.posts(system))

    def forward(self, system: SetCover, cover: Sets) -> dict[int, bool]:
        hired = positions(system.sets, cover)
        return {i: i in hired for i in range(len(system.sets))}

    def backward(self, system: SetCover, solution: Solution) -> Sets:
        return [list(system.sets[i]) for i, is_hired in allocated(solution).items() if is_hired]


@faults.shown_by(SetCover(["a"], [["a"]], k=0))
class ZeroMeansNoLimit(SetCoverToHiring):
    """Takes k = 0 for a missing limit."""

    def posts(self, system: SetCover) -> int:
        return system.k or len(system.sets)


@faults.shown_by(SetCover(range(6), [[0, 1, 2], [3, 4, 5], [0, 1, 3, 4]], k=2))
class GreedyIsOptimal(SetCoverToHiring):
    """Rejects when the greedy cover needs more than k sets."""

    def posts(self, system: SetCover) -> int:
        missing = set(system.elements)
        for _ in range(min(system.k, len(system.sets))):
            missing -= max((missing.intersection(members) for members in system.sets), key=len)
        return 0 if missing else system.k


@faults.shown_by(SetCover(["a", "b"], [["a"], [], ["b"]], k=3))
class EmptySetEndsTheCover(SetCoverToHiring):
    """The backward map takes a chosen empty set for the end of the list."""

    def backward(self, system: SetCover, solution: Solution) -> Sets:
        return list(takewhile(len, super().backward(system, solution)))


class MatchingToSat(Reduction[ThreeDimensionalMatching, Formula]):
    """A variable for each triple; exactly one is true at each element."""

    source = "3d-matching"

    def groups(self, system: ThreeDimensionalMatching) -> list[list[int]]:
        numbered = list(enumerate(system.triples, 1))
        return [[i for i, triple in numbered if e in triple] for e in system.elements]

    def exclude(self, system: ThreeDimensionalMatching, i: int, j: int) -> bool:
        """Whether two triples that share an element get a clause against taking both."""
        return True

    def build(self, system: ThreeDimensionalMatching) -> Formula:
        groups = self.groups(system)
        pairs = sorted({pair for group in groups for pair in combinations(group, 2)})
        clashes = [[-i, -j] for i, j in pairs if self.exclude(system, i, j)]
        return Formula(groups + clashes, len(system.triples))

    def forward(self, system: ThreeDimensionalMatching, matching: Sets) -> list[int]:
        taken = positions(system.triples, matching)
        return [i + 1 if i in taken else -i - 1 for i in range(len(system.triples))]

    def backward(self, system: ThreeDimensionalMatching, solution: Solution) -> Sets:
        return [list(system.triples[i - 1]) for i in sorted(set(listed(solution))) if i > 0]


def spelt(sides: str, triples: str) -> ThreeDimensionalMatching:
    """An instance whose elements are single letters."""
    return ThreeDimensionalMatching(map(list, sides.split()), map(list, triples.split()))


@faults.shown_by(spelt("ab pq xy", "apx bqy apx"))
class CopiesDoNotClash(MatchingToSat):
    """Compares triples by value, so a solution may take both copies of a repeated one."""

    def exclude(self, system: ThreeDimensionalMatching, i: int, j: int) -> bool:
        return system.triples[i - 1] != system.triples[j - 1]


@faults.shown_by(spelt("abc pqr xyz", "apx bqy aqy"))
class ClausesForUsedElements(MatchingToSat):
    """Writes no clause for an element in no triple, which matters if each side has one."""

    def groups(self, system: ThreeDimensionalMatching) -> list[list[int]]:
        return [group for group in super().groups(system) if group] or super().groups(system)


@faults.shown_by(
    ThreeDimensionalMatching(
        [["1", "01"], ["p", "q"], ["x", "y"]], [["1", "p", "x"], ["01", "q", "y"]]
    )
)
class NamesReadAsNumbers(MatchingToSat):
    """Groups the triples by names without leading zeros, so 01 is 1."""

    def groups(self, system: ThreeDimensionalMatching) -> list[list[int]]:
        plain = [{e.lstrip("0") for e in triple} for triple in system.triples]
        return [
            [i for i, triple in enumerate(plain, 1) if e.lstrip("0") in triple]
            for e in system.elements
        ]
