"""The second engine, on OR-Tools CP-SAT, and the papers' integer programs.

It shares no code with `envykit.sat`, and loads OR-Tools only when a search starts.
"""

from envykit.cpsat.engine import search
from envykit.cpsat.house_programs import ILP_ENVIOUS, ILP_MAX_ENVY, IQP_TOTAL_ENVY
from envykit.cpsat.placement_program import PLACEMENT_MIP
from envykit.methods import Method

METHODS: tuple[Method, ...] = (ILP_ENVIOUS, ILP_MAX_ENVY, IQP_TOTAL_ENVY, PLACEMENT_MIP)

__all__ = ["METHODS", "search"]
