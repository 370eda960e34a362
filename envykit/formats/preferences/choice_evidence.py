"""Whether rows are lists of choices, and in which columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from envykit.errors import InputError
from envykit.formats.headings import (
    CHOICE_WORDS,
    ITEM_WORDS,
    choice_position,
    is_only,
    loose_position,
    stems_in,
    vocabulary,
)
from envykit.formats.numerals import is_numeral, is_whole
from envykit.formats.preferences.cells import are_marks, is_missing
from envykit.formats.preferences.columns import Column
from envykit.formats.preferences.spellings import without_point
from envykit.formats.rows import Row, split_lists

TIES = ("=", "~")
#: `Reason for first choice` is no choice.
_ABOUT_A_CHOICE = vocabulary("reason why comment motivation score weight rating justify")
_LIST_WORDS = CHOICE_WORDS | ITEM_WORDS | vocabulary("wishes list ranked order in")
#: Above a single column of numbers, these say that the numbers are items.
_PICK_WORDS = (CHOICE_WORDS - {"rank", "priority"}) | {"project"}
#: `Option 1` and `Choice A` head choices about as often as they name items.
_SLOT_WORDS = vocabulary("option opt choice #")
#: These are often chosen from a numbered list, so `Project 1` may head the number of one.
_NUMBERED_ITEMS = vocabulary("project topic thesis projekt projet thema")
_FURTHER_CHOICES = vocabulary("reserve backup fallback alternative alternate substitute")
_GRADES = vocabulary("high medium low good bad fair poor great best worst like dislike neutral")
_MEASURE = re.compile(r"[^\w(]|\d+\W*(?:$|stars?$|points?$)|\d+ [-(]")
_NUMBERS_IN_A_CELL = re.compile(r"\d *[;>|, ] *\d")
_BOTH = "give --format choices if cells name items, or --format table if they are numbers for them"


def choice_columns(
    columns: Sequence[Column], place: str, *, has_corner: bool, is_sure: bool
) -> list[Column]:
    """Those that hold choices, best first. `is_sure` says that a flag has asked for choices."""
    wishes = [x for x in columns if not stems_in(x.heading) & _ABOUT_A_CHOICE]
    firm = {x.number: p for x in wishes if (p := choice_position(x.heading)) is not None}
    unexplained = (x for x in wishes if x.role is None)
    loose = {x.number: p for x in unexplained if (p := loose_position(x.heading)) is not None}
    position = firm or (loose if has_corner or is_sure else {})
    found = sorted((x for x in wishes if x.number in position), key=lambda x: position[x.number])
    if not found:
        return _unnumbered(wishes, is_sure)
    if not is_sure:
        others = [x for x in wishes[1:] if x.number not in position and x.role is None]
        is_shown = _fit_firm_headings(found, others, place) if firm else _fit_loose(found, place)
        if not is_shown or min(position.values()) > 1:
            return []
    commonest, times = Counter(position.values()).most_common(1)[0]
    if times > 1:
        headings = " and ".join(repr(x.heading) for x in found if position[x.number] == commonest)
        raise InputError(f"{headings} are each choice {commonest}; give --ignore-columns", place)
    return found


def _cells_in(columns: Sequence[Column]) -> set[str]:
    return {cell for column in columns for cell in column.filled if not is_missing(cell)}


def _fit_firm_headings(found: list[Column], others: list[Column], place: str) -> bool:
    """Under `Choice 1` or `1st`, anything but ticks and ordinals may name an item."""
    cells = _cells_in(found)
    if not all(map(is_numeral, cells)):
        return not are_marks(cells)
    if not any(stems_in(x.heading) & CHOICE_WORDS for x in found):
        # Floors are called first and second too, beside ground and with any numbers.
        return _are_picks(found) and not any(x.filled and not x.has_text for x in others)
    if not _are_picks(found):
        raise InputError(f"the headings say choices, but the cells do not; {_BOTH}", place)
    return True


def _fit_loose(found: list[Column], place: str) -> bool:
    """`Project 1` is an item, unless the cells below it are names."""
    are_slots = all(stems_in(x.heading) & _SLOT_WORDS for x in found) and _are_picks(found)
    if are_slots or _may_be_project_numbers(found):
        raise InputError(f"the columns may be choices or items; {_BOTH}", place)
    cells = _cells_in(found)
    is_data = any(x.heading in cells for x in found)
    are_letter_grades = all(re.fullmatch(r"[A-F][-+]?", cell) for cell in cells)
    return _are_names(cells) and not (
        is_data or are_letter_grades or any(map(_MEASURE.match, cells))
    )


def _may_be_project_numbers(found: list[Column]) -> bool:
    """Utilities give themselves away by a zero, a tie, a fraction, or one budget for everybody."""
    if len(found) < 2 or not all(stems_in(x.heading) & _NUMBERED_ITEMS for x in found):
        return False
    if not all(is_whole(without_point(cell)) for cell in _cells_in(found)):
        return False
    rows = [
        [int(without_point(cell)) for cell in row if cell and not is_missing(cell)]
        for row in zip(*(x.cells for x in found), strict=True)
    ]
    are_distinct = all(0 not in row and len(set(row)) == len(row) for row in rows)
    highest = max((number for row in rows for number in row), default=0)
    return are_distinct and highest > len(found) and len(set(map(sum, rows))) > 1


def _unnumbered(columns: Sequence[Column], is_sure: bool) -> list[Column]:
    """`choice,choice,choice`, or `choices` above whole lists or above the first of many columns."""
    headed = [x for x in columns if is_only(x.heading, _LIST_WORDS)]
    if not headed:
        asked = [x for x in columns[1:] if stems_in(x.heading) & CHOICE_WORDS]
        headed = asked if len(asked) == 1 and split_lists(asked[0].cells) else []
    if len({x.heading.lower() for x in headed}) != 1:
        return []
    first = headed[0]
    found = [x for x in columns if x in headed or (not x.heading and x.number > first.number)]
    cells = _cells_in(found)
    if is_sure or _are_names(cells):
        return found
    says_picks = bool(stems_in(first.heading) & _PICK_WORDS)
    are_lists = any(_NUMBERS_IN_A_CELL.search(cell) and not is_numeral(cell) for cell in cells)
    is_alone = all(x.role or x.has_text for x in columns[1:] if x not in found)
    are_picks = (says_picks or len(found) > 1) and is_alone and _are_picks(found)
    return found if (says_picks and are_lists) or are_picks else []


def _are_names(cells: set[str]) -> bool:
    are_words = bool(cells) and not any(map(is_numeral, cells)) and not are_marks(cells)
    return are_words and _GRADES.isdisjoint(map(str.lower, cells))


def _are_picks(columns: Sequence[Column]) -> bool:
    """Whether the cells could be the numbers of items: whole, and seldom twice in a row."""
    rows = [
        [without_point(cell) for cell in row if cell not in ("", "0") and not is_missing(cell)]
        for row in zip(*(x.cells for x in columns), strict=True)
    ]
    repeats = sum(len(set(row)) < len(row) for row in rows)
    are_whole = all(is_whole(cell) for row in rows for cell in row)
    return any(rows) and are_whole and 3 * repeats <= len(rows)


def require_no_more_choices(unused: Sequence[Column], items: set[str], place: str) -> None:
    """A column such as `Reserve` must not be dropped like one of remarks."""
    for column in unused:
        stems = stems_in(column.heading)
        is_like_choice = stems & (CHOICE_WORDS | _FURTHER_CHOICES) and not stems & _ABOUT_A_CHOICE
        holds_items = 2 * len(column.filled & items) > len(column.filled)
        is_unheaded = not column.heading and column.number > 1
        is_unknown = column.role is None and column.heading and column.filled
        if is_unheaded or (is_unknown and (is_like_choice or holds_items)):
            cause = f"column {column.heading or column.number!r} may hold choices too"
            hint = "head it like the other choices, or name it in --ignore-columns"
            raise InputError(f"{cause}; {hint}", place)


def are_bare_lists(rows: Sequence[Row]) -> bool:
    """Whether rows without a header are each an agent and her choices."""
    lists = [[x for x in row.cells[1:] if x not in ("", ">", *TIES)] for row in rows]
    named, fronts = {cell for row in lists for cell in row}, {row.cells[0] for row in rows}
    if len(rows) < 2 or "" in fronts or len(fronts) < len(rows) or not fronts.isdisjoint(named):
        return False
    if any(len(set(row)) < len(row) for row in lists):
        return False
    # A table's rows are equally long, though the last may be cut short.
    is_ragged = len({row.written for row in rows[:-1]}) > 1 or rows[-1].written > rows[0].written
    if all(map(is_whole, named)):
        return is_ragged
    # A header's cells do not return below it.
    is_first_data = any(not set(lists[0]).isdisjoint(row) for row in lists[1:])
    has_arrows = any(">" in cell for cell in rows[0].cells)
    return _are_names(named) and (is_first_data or has_arrows or (is_ragged and len(rows) > 2))
