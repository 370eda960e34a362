"""Writing and checking certificate folders."""

# Release 0.1.0 exported these from here.
from envykit.definitions import Complaint, Verdict, check_solution

__all__ = ["Complaint", "Verdict", "check_solution"]
