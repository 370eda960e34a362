"""The definitions as plain checkers. Imports no encoder and no solver."""

from envykit.definitions.checking import Verdict, check_solution
from envykit.problems.complaint import Complaint

__all__ = ["Complaint", "Verdict", "check_solution"]
