"""PrefLib orders and categories (.soc, .soi, .toc, .toi, .cat).

preflibtools is not used: errors must name the line, and a multiplicity must be checked against
the limits before it is expanded.
"""

from __future__ import annotations

import re

from envykit.errors import InputError
from envykit.formats.limits import require_instance_within, require_within
from envykit.formats.rows import tidy
from envykit.formats.text import numbered_lines, whole_number

_TIER = re.compile(r"\s*(?:\{([^{}]*)\}|([^{},]+))\s*(?:,|$)")


def read_preflib(text: str) -> tuple[list[str], list[str], dict[str, list[list[str]]]]:
    """The agents, the items and the preferences."""
    header: dict[str, tuple[str, str]] = {}
    ballots = []
    for place, line in numbered_lines(text):
        key, colon, value = line.lstrip("#").partition(":")
        if line.startswith("#"):
            header[" ".join(key.upper().split())] = (tidy(value), place)
        elif colon:
            ballots.append((whole_number(key, place), value, place))
        else:
            raise InputError("expected 'COUNT: ORDER'", place)
    if "NUMBER ALTERNATIVES" not in header:
        raise InputError("'# NUMBER ALTERNATIVES: ...' is missing", "header")
    size, voters = whole_number(*header["NUMBER ALTERNATIVES"]), 0
    require_within("items", size, header["NUMBER ALTERNATIVES"][1])
    for count, _, place in ballots:
        voters += count
        require_instance_within(voters, size, place)
    if "NUMBER VOTERS" in header and whole_number(*header["NUMBER VOTERS"]) != voters:
        promised, place = header["NUMBER VOTERS"]
        raise InputError(
            f"the header says {promised} voters, but the file has {voters}; is it truncated?", place
        )
    first = 0 if "ALTERNATIVE NAME 0" in header else 1
    names = {
        number: header.get(f"ALTERNATIVE NAME {number}", ("", ""))[0] or str(number)
        for number in range(first, first + size)
    }
    is_complete = header.get("DATA TYPE", ("", ""))[0].lower() in ("soc", "toc")
    rankings: list[list[list[str]]] = []
    for count, order, place in ballots:
        ranking = _ranking(order, names, place)
        if is_complete and sum(map(len, ranking)) < size:
            raise InputError(f"a complete order must rank all {size} alternatives", place)
        rankings += [ranking] * count
    agents = [str(number) for number in range(1, voters + 1)]
    return agents, list(names.values()), dict(zip(agents, rankings, strict=True))


def _ranking(order: str, names: dict[int, str], place: str) -> list[list[str]]:
    tiers: list[list[str]] = []
    ranked, position, order = set[int](), 0, order.strip()
    while position < len(order):
        match = _TIER.match(order, position)
        if match is None:
            raise InputError(f"cannot read the order from {order[position:][:20]!r}", place)
        position, inside = match.end(), (match[1] or match[2] or "").strip()
        tiers.append([])
        for number in (whole_number(word, place) for word in inside.split(",") if inside):
            if number in ranked or number not in names:
                fault = "is repeated" if number in names else "is unknown"
                raise InputError(f"alternative {number} {fault}", place)
            ranked.add(number)
            tiers[-1].append(names[number])
    return tiers
