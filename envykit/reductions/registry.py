"""Finding a reduction by name: among those shipped, or in a user's file."""

from __future__ import annotations

import copy
import importlib
import pkgutil
import runpy
import traceback
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from envykit.errors import InputError
from envykit.problems.validation import suggestion
from envykit.reductions.application import SOURCE_MODELS
from envykit.reductions.base import Reduction
from envykit.reductions.erratum import Erratum

ReductionLike = str | Reduction | type[Reduction]


@cache
def shipped() -> dict[str, type[Reduction]]:
    """Each module below this package lists its reductions in `REDUCTIONS`."""
    modules = pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}.")
    listed = (getattr(importlib.import_module(m.name), "REDUCTIONS", ()) for m in modules)
    return {reduction.name: reduction for group in listed for reduction in group}


def shipped_errata() -> list[Erratum]:
    errata = {erratum for reduction in shipped().values() for erratum in reduction.errata}
    return sorted(errata, key=lambda erratum: erratum.name)


def configured(
    which: ReductionLike, seed: int, as_printed: bool | Iterable[str], options: dict[str, int]
) -> Reduction:
    """`as_printed` is True for all of the reduction's errata, or names some of them."""
    found = _named(which) if isinstance(which, str) else which
    if isinstance(found, Reduction):
        as_printed, options = as_printed or found.as_printed, found.options | options
    kind = type(found) if isinstance(found, Reduction) else found
    if not (isinstance(kind, type) and issubclass(kind, Reduction)):
        raise InputError(f"{which} is not a subclass of envykit.Reduction")
    name = kind.name or kind.__name__
    if kind.source not in SOURCE_MODELS:
        raise InputError(f"{name} must set `source` to one of {', '.join(SOURCE_MODELS)}")
    for option in options:
        if option not in kind.defaults:
            raise InputError(f"{name} has no option {option!r}", "option")
    known = [erratum.name for erratum in kind.errata if erratum.refutable]
    wanted = (known if as_printed else []) if isinstance(as_printed, bool) else list(as_printed)
    if not set(wanted) <= set(known) or (as_printed and not known):
        have = f"the as-printed forms {', '.join(known)}" if known else "no as-printed form"
        raise InputError(f"{name} has {have}", "as-printed")
    reduction = copy.copy(found) if isinstance(found, Reduction) else kind()
    Reduction.__init__(reduction, seed=seed, as_printed=wanted, **options)
    if not reduction.provides("build"):
        raise InputError(f"{name} must define `build`")
    return reduction


def _named(name: str) -> object:
    file, _, attribute = name.rpartition(":")
    if not file:
        if name not in shipped():
            hint = suggestion(name, shipped()) or "; give a listed name, or file.py:object"
            raise InputError(f"unknown reduction {name!r}{hint}")
        return shipped()[name]
    if not Path(file).is_file():
        raise InputError("there is no such file", file=file)
    try:
        contents = runpy.run_path(file)
    except Exception as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
        place = f"line {lines[-1]}" if lines else None
        raise InputError(f"{type(error).__name__}: {error}", place, file) from None
    if attribute not in contents:
        raise InputError(f"it defines no {attribute!r}{suggestion(attribute, contents)}", file=file)
    return contents[attribute]
