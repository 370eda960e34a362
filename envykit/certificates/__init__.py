"""The definitions as plain checkers, and DRAT checking. Imports no encoder and no solver."""

from envykit.certificates.checking import Verdict, check_solution
from envykit.certificates.complaint import Complaint

__all__ = ["Complaint", "Verdict", "check_solution"]
