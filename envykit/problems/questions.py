"""Every question that can be asked of each model."""

from __future__ import annotations

from typing import NamedTuple

from envykit.errors import InputError
from envykit.problems.validation import shown, suggestion


class Question(NamedTuple):
    model: str
    name: str
    is_cost: bool
    summary: str


QUESTIONS = (
    Question("house", "ef", False, "nobody envies anybody"),
    Question("house", "envious", True, "the number of envious agents"),
    Question("house", "max-envy", True, "the most agents that one agent envies"),
    Question("house", "total-envy", True, "the number of pairs in which one envies the other"),
    Question("network", "lef", False, "nobody envies a neighbour"),
    Question("network", "location-lef", False, "lef, with the agents placed on the vertices too"),
    Question("network", "envious", True, "the number of agents who envy a neighbour"),
    Question("network", "max-envy", True, "the most neighbours that one agent envies"),
    Question("network", "envy-degree", True, "the sum of rank gaps to envied neighbours"),
    Question("sharing", "ef", False, "nobody gains by swapping with another agent"),
    Question("sharing", "pef", False, "no swap gives both a better resource and better mates"),
    Question("sharing", "prop", False, "everybody gets her proportional share"),
    Question("congestion", "cp", False, "competitive: nobody prefers another post as it stands"),
    Question("congestion", "ns", False, "Nash stable: nobody gains by joining another post"),
    Question("congestion", "ef-tg", False, "envy-free and top-guaranteed"),
    Question("congestion", "unsatisfied", True, "the number of unsatisfied agents"),
    Question("congestion", "unsatisfied-tg", True, "the same, over top-guaranteed assignments"),
    Question("graph", "clique", False, "k pairwise adjacent vertices"),
    Question("graph", "independent-set", False, "k pairwise non-adjacent vertices"),
    Question("graph", "multicolored-is", False, "an independent set with a vertex of each class"),
    Question("graph", "biclique", False, "k vertices on each side, all joined across"),
    Question("formula", "sat", False, "a satisfying assignment"),
    Question("x3c", "x3c", False, "sets that cover each element exactly once"),
)


def questions_of(model: str) -> dict[str, Question]:
    return {question.name: question for question in QUESTIONS if question.model == model}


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
