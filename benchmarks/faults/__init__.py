"""Sound textbook reductions, and faults in them that show only on rare sources or solutions.

A verifier should refute every fault and no sound reduction. The set was written without sight
of the sources that `verify` tries. Each fault is a subclass of the sound reduction that it spoils.
"""

from benchmarks.faults import graph_structures, numbers, own_sources, sets_and_formulas, vertex_sets
from benchmarks.faults.common import Fault
from envykit import Reduction

__all__ = ["FAULTS", "SOUND", "Fault"]

FAULTS: tuple[Fault, ...] = tuple(
    fault
    for module in (vertex_sets, graph_structures, sets_and_formulas, numbers, own_sources)
    for fault in module.faults
)
SOUND: tuple[type[Reduction], ...] = tuple(dict.fromkeys(fault.parent for fault in FAULTS))
