"""Envy-free allocation: solve, certify, and test reductions. `__all__` is the public interface."""

from envykit._moved import forward_old_names
from envykit.algorithms.house.binary import price_of_fairness
from envykit.certificates.folders import check, check_certificate, write_certificate
from envykit.certificates.verdicts import CertificateVerdict
from envykit.definitions import Complaint, Verdict
from envykit.drawing import draw
from envykit.errors import InputError, SolverError
from envykit.formats import load, save
from envykit.generators.batches import generate
from envykit.papers.claims.running import claims
from envykit.papers.experiments import reproduce
from envykit.problems import (
    X3C,
    CongestionInstance,
    Formula,
    GoodsInstance,
    Graph,
    HouseInstance,
    NetworkInstance,
    SharingInstance,
    Solution,
)
from envykit.problems.custom import CustomProblem
from envykit.problems.sources.bin_packing import BinPacking
from envykit.problems.sources.partition import Partition
from envykit.problems.sources.set_cover import SetCover
from envykit.problems.sources.subset_sum import SubsetSum
from envykit.problems.sources.three_dimensional_matching import ThreeDimensionalMatching
from envykit.problems.sources.three_partition import ThreePartition
from envykit.reductions import Padding, Reduction, compose, gadget, lift, reduce
from envykit.search import SearchResult, search
from envykit.solving.answering import solve
from envykit.solving.counting import count, solutions
from envykit.solving.explaining import Explanation, explain
from envykit.solving.exporting import encode
from envykit.solving.results import Result
from envykit.verify.counterexample import Counterexample
from envykit.verify.reductions import assert_reduction_holds, verify_reduction
from envykit.verify.report import Report
from envykit.verify.tally import Coverage
from envykit.version import __version__

forward_old_names()

__all__ = [
    "X3C",
    "BinPacking",
    "CertificateVerdict",
    "Complaint",
    "CongestionInstance",
    "Counterexample",
    "Coverage",
    "CustomProblem",
    "Explanation",
    "Formula",
    "GoodsInstance",
    "Graph",
    "HouseInstance",
    "InputError",
    "NetworkInstance",
    "Padding",
    "Partition",
    "Reduction",
    "Report",
    "Result",
    "SearchResult",
    "SetCover",
    "SharingInstance",
    "Solution",
    "SolverError",
    "SubsetSum",
    "ThreeDimensionalMatching",
    "ThreePartition",
    "Verdict",
    "__version__",
    "assert_reduction_holds",
    "check",
    "check_certificate",
    "claims",
    "compose",
    "count",
    "draw",
    "encode",
    "explain",
    "gadget",
    "generate",
    "lift",
    "load",
    "price_of_fairness",
    "reduce",
    "reproduce",
    "save",
    "search",
    "solutions",
    "solve",
    "verify_reduction",
    "write_certificate",
]
