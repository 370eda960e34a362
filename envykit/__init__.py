"""Envy-free allocation: solve, certify, and test reductions. `__all__` is the public interface."""

from envykit.algorithms.house.binary import price_of_fairness
from envykit.certificates import Complaint, Verdict
from envykit.counting import count, solutions
from envykit.drawing import draw
from envykit.errors import InputError, SolverError
from envykit.experiments import reproduce
from envykit.formats import load, save
from envykit.generators.batches import generate
from envykit.models import (
    X3C,
    CongestionInstance,
    Formula,
    Graph,
    HouseInstance,
    NetworkInstance,
    SharingInstance,
    Solution,
)
from envykit.reductions import Padding, Reduction, gadget, lift, reduce
from envykit.results import Result
from envykit.sat.export import encode
from envykit.solving import solve
from envykit.verify.claims.running import claims
from envykit.verify.folders import check, check_certificate, write_certificate
from envykit.verify.reductions import Report, assert_reduction_holds, verify_reduction
from envykit.version import __version__

__all__ = [
    "X3C",
    "Complaint",
    "CongestionInstance",
    "Formula",
    "Graph",
    "HouseInstance",
    "InputError",
    "NetworkInstance",
    "Padding",
    "Reduction",
    "Report",
    "Result",
    "SharingInstance",
    "Solution",
    "SolverError",
    "Verdict",
    "__version__",
    "assert_reduction_holds",
    "check",
    "check_certificate",
    "claims",
    "count",
    "draw",
    "encode",
    "gadget",
    "generate",
    "lift",
    "load",
    "price_of_fairness",
    "reduce",
    "reproduce",
    "save",
    "solutions",
    "solve",
    "verify_reduction",
    "write_certificate",
]
