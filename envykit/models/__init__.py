"""Frozen, validated instances of the four models and of the source problems."""

from envykit.models.congestion import CongestionInstance
from envykit.models.house import HouseInstance
from envykit.models.network import NetworkInstance
from envykit.models.problem import Instance, Problem
from envykit.models.questions import QUESTIONS, Question
from envykit.models.sharing import SharingInstance
from envykit.models.solutions import Choice, Solution, Witness
from envykit.models.sources import X3C, Formula, Graph, Source, as_problem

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
