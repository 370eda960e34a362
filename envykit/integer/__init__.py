"""The second engine, on OR-Tools CP-SAT, and the papers' integer programs.

It shares no code with `envykit.sat`, and loads OR-Tools only when a search starts.
"""

from envykit.integer.engine import search
from envykit.integer.house_programs import ILP_ENVIOUS, ILP_MAX_ENVY, IQP_TOTAL_ENVY
from envykit.integer.placement_program import PLACEMENT_MIP
from envykit.problems.methods import Method

METHODS: tuple[Method, ...] = (ILP_ENVIOUS, ILP_MAX_ENVY, IQP_TOTAL_ENVY, PLACEMENT_MIP)

__all__ = ["METHODS", "search"]
