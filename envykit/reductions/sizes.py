"""A reduction's size formulas, read and evaluated exactly."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cache
from typing import TYPE_CHECKING, TypeAlias

from envykit.errors import InputError

if TYPE_CHECKING:
    from sympy import Expr

SizeFormula: TypeAlias = "str | int | Expr"

#: A name that is not called like a function.
_SYMBOL = re.compile(r"\b[^\W\d]\w*\b(?!\s*\()")


@cache
def expression(formula: SizeFormula) -> Expr:
    """Every bare name is a symbol, though sympy has its own E, N, degree and gamma."""
    import sympy

    names = _SYMBOL.findall(formula) if isinstance(formula, str) else ()
    # Python's keywords, such as lambda, can stand in a formula only under another name.
    symbols = {f"_{name}": sympy.Symbol(name) for name in names}
    text = _SYMBOL.sub(r"_\g<0>", formula) if names and isinstance(formula, str) else formula
    try:
        read = sympy.sympify(text, locals=symbols, rational=True)
    except (ValueError, TypeError, AttributeError):
        read = None
    if not isinstance(read, sympy.Expr):
        raise InputError(f"cannot read the formula {formula!r}", "sizes")
    return read


def evaluated(formula: SizeFormula, measures: Mapping[str, int]) -> int | Expr:
    """A whole number if it is one. Anything else is kept exact, and so equals no size."""
    import sympy

    read = expression(formula)
    unknown = sorted(symbol.name for symbol in read.free_symbols if symbol.name not in measures)
    if unknown:
        known = ", ".join(measures) or "none"
        raise InputError(f"{formula!r} uses {unknown[0]}; the measures are {known}", "sizes")
    exact = {s: sympy.Rational(str(measures[s.name])) for s in read.free_symbols}
    value = sympy.sympify(read.xreplace(exact))
    return int(value) if value.is_finite and value % 1 == 0 else value
