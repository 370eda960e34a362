"""Frozen, validated instances of the four models and of the source problems."""

from envykit.problems.congestion import CongestionInstance
from envykit.problems.house import HouseInstance
from envykit.problems.network import NetworkInstance
from envykit.problems.problem import Instance, Problem
from envykit.problems.questions import QUESTIONS, Question
from envykit.problems.sharing import SharingInstance
from envykit.problems.solutions import Choice, Solution, Witness
from envykit.problems.sources import X3C, Formula, Graph, Source, as_problem

__all__ = [
    "QUESTIONS",
    "X3C",
    "Choice",
    "CongestionInstance",
    "Formula",
    "Graph",
    "HouseInstance",
    "Instance",
    "NetworkInstance",
    "Problem",
    "Question",
    "SharingInstance",
    "Solution",
    "Source",
    "Witness",
    "as_problem",
]
