"""From a shipped problem to one of your own: 3-colouring to exam timetabling."""

from dataclasses import dataclass
from itertools import combinations

from envykit import CustomProblem, Reduction


@dataclass(frozen=True)
class Timetable(CustomProblem):
    """Can each exam get a day, so that no student has two exams on one day?"""

    exams: tuple[str, ...]
    #: Per student, her exams.
    students: tuple[tuple[str, ...], ...]
    days: int

    def choices(self):
        return {exam: range(self.days) for exam in self.exams}

    def complaints(self, chosen):
        for exams in self.students:
            for first, second in combinations(exams, 2):
                if chosen[first] == chosen[second]:
                    yield f"{first} and {second} share a student and a day"

    def constraints(self, x):
        for exams in self.students:
            for day in range(self.days):
                yield sum(x[exam][day] for exam in exams) <= 1


class Proof(Reduction):
    """A vertex is an exam, an edge a student, and a colour a day."""

    source = "3-colouring"

    def build(self, graph):
        return Timetable(graph.vertices, graph.edges, days=3)

    def forward(self, graph, classes):
        return {vertex: day for day, members in enumerate(classes) for vertex in members}

    def backward(self, graph, solution):
        return [[v for v in graph.vertices if solution.allocation[v] == day] for day in range(3)]
