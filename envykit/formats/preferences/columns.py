"""The columns around the wishes: the agents' names, and what a form or an office adds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.headings import Role, is_corner, role_of, stems_in
from envykit.formats.numerals import is_numeral, is_whole
from envykit.formats.rows import Row
from envykit.formats.wording import some
from envykit.problems.validation import suggestion


class Column(NamedTuple):
    #: In the file, from 1.
    number: int
    heading: str
    #: One for each row below the header.
    cells: list[str]

    @property
    def role(self) -> Role | None:
        return role_of(self.heading)

    @property
    def filled(self) -> set[str]:
        return set(self.cells) - {""}

    @property
    def has_text(self) -> bool:
        return not all(map(is_numeral, self.filled))


def columns_of(header: Row, body: Sequence[Row], ignored: Sequence[str]) -> list[Column]:
    """Without empty ones that have no heading, and those of `--ignore-columns`."""
    width = max(len(row.cells) for row in (header, *body))
    columns = [Column(c + 1, header.cell(c), [row.cell(c) for row in body]) for c in range(width)]
    dropped = ignored_numbers(header, width, ignored)
    return [x for x in columns if x.number not in dropped and (x.heading or any(x.cells))]


def ignored_numbers(header: Row | None, width: int, ignored: Sequence[str]) -> set[int]:
    """A column is given by its heading, or else by its number from 1."""
    headings, numbers = header.cells if header else [], set[int]()
    for name in ignored:
        found = {c for c, heading in enumerate(headings, 1) if heading == name}
        found = found or {c for c, x in enumerate(headings, 1) if x.casefold() == name.casefold()}
        if not found and not (is_whole(name) and 1 <= int(name) <= width):
            cause = f"there is no column {name!r}{suggestion(name, headings)}"
            raise InputError(cause, "--ignore-columns")
        numbers |= found or {int(name)}
    return numbers


def naming_columns(columns: Sequence[Column]) -> list[Column]:
    """Of these, the column with the agents' names, or two for given and family names, or none."""
    full = [x for x in columns if all(x.cells)] or columns
    names = [x for x in full if x.role == "name" or (x.role is None and _is_named(x))]
    given = [x for x in names if stems_in(x.heading) & _GIVEN]
    family = [x for x in names if stems_in(x.heading) & _FAMILY]
    first = [x for x in columns[:1] if x.role is None and x.heading and x.has_text]
    names = sorted(names, key=lambda x: not x.has_text)
    ids, contacts = ([x for x in full if x.role == role] for role in ("id", "contact"))
    name = [given[0], family[0]] if given and family else names[:1] or first
    candidates = [parts for parts in (name, ids[:1], contacts[:1]) if parts]
    # A serial number would make two agents of somebody who answered twice, so it comes last.
    candidates = candidates or [[x] for x in full if x.role == "serial" or not x.heading]
    # Where two people share a name, their ids tell them apart.
    return max(candidates, key=lambda parts: len(set(names_in(parts))), default=[])


_GIVEN = {"first", "given", "forename", "firstname", "vorname", "prenom"}
_FAMILY = {"last", "family", "surname", "lastname", "nachname", "nom"}


def _is_named(column: Column) -> bool:
    is_words = all(column.cells) and not any(map(is_numeral, column.cells))
    return bool(column.heading) and is_corner(column.heading) and is_words


def names_in(naming: Sequence[Column]) -> list[str]:
    return [" ".join(parts).strip() for parts in zip(*(x.cells for x in naming), strict=True)]


def set_aside(columns: Iterable[Column]) -> list[str]:
    """A clause that names the columns that were not used, if there are any."""
    headings = [column.heading or f"column {column.number}" for column in columns]
    return [f"not used: {', '.join(some([heading]) for heading in headings)}"] * bool(headings)


def require_names(names: Sequence[str], places: Sequence[str], kind: str, hint: str = "") -> None:
    """`hint` follows the message for a repeated name."""
    seen: dict[str, str] = {}
    for name, place in zip(names, places, strict=True):
        if not name:
            raise InputError(f"the {kind} has no name", place)
        if seen.setdefault(name, place) != place:
            raise InputError(f"{kind} {name!r} is repeated from {seen[name]}{hint}", place)
