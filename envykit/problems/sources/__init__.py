"""The problems that reductions start from. A file here is found by being here."""

import importlib
import pkgutil

from envykit.problems.sources.formula import Formula
from envykit.problems.sources.graph import Graph
from envykit.problems.sources.x3c import X3C

__all__ = ["X3C", "Formula", "Graph"]

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")
