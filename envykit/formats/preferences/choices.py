"""Lists of choices: a row for each agent, with the items that she names, best first."""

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
from envykit.formats.limits import require_instance_within
from envykit.formats.numerals import is_numeral, is_whole
from envykit.formats.preferences.cells import are_marks, is_missing
from envykit.formats.preferences.columns import (
    Column,
    names_in,
    naming_columns,
    require_names,
    set_aside,
)
from envykit.formats.preferences.profile import Profile, Ranking
from envykit.formats.rows import Row, split_lists
from envykit.formats.wording import columns_are, counted

#: `Reason for first choice` is no choice.
_ABOUT_A_CHOICE = vocabulary("reason why comment motivation score weight rating justify")
_LIST_WORDS = CHOICE_WORDS | ITEM_WORDS | {"wishes", "list", "ranked", "order", "in"}
_GRADES = vocabulary(
    "high medium low good bad fair poor great best worst like dislike love hate neutral"
)
#: `Option 1` and `Choice A` head choices about as often as they name items.
_SLOT_WORDS = vocabulary("option choice #")
_TIES = ("=", "~")
_BOTH = (
    "give --format choices if cells name items, or --format table if they are utilities or ranks"
)


def choice_columns(columns: Sequence[Column], place: str, *, is_sure: bool) -> list[Column]:
    """Those that headings and cells show to hold choices, best first. `is_sure`: a flag said so."""
    wishes = [x for x in columns if not stems_in(x.heading) & _ABOUT_A_CHOICE]
    numbered = {x.number: p for x in wishes if (p := choice_position(x.heading)) is not None}
    is_firm = bool(numbered)
    if not is_firm:
        numbered = {
            x.number: p for x in wishes if x.role is None and (p := loose_position(x.heading))
        }
    found = sorted((x for x in wishes if x.number in numbered), key=lambda x: numbered[x.number])
    if not found:
        return _unnumbered(wishes, is_sure)
    cells = {cell for x in found for cell in x.filled if not is_missing(cell)}
    are_numbers = all(map(is_numeral, cells))
    if not is_sure and (are_marks(cells) or min(numbered.values()) > 1):
        return []
    if not is_sure and not is_firm and not _are_names(cells):
        may_be_slots = all(stems_in(x.heading) & _SLOT_WORDS for x in found)
        if are_numbers and may_be_slots and _are_picks(found):
            raise InputError(f"the columns may be choices or items; {_BOTH}", place)
        return []
    if not is_sure and are_numbers:
        is_bare = not any(stems_in(x.heading) & CHOICE_WORDS for x in found)
        others = [x for x in wishes[1:] if x.number not in numbered and x.role is None]
        # Floors may be called first and second too, beside ground and with any numbers.
        if is_bare and (not _are_picks(found) or any(x.filled and not x.has_text for x in others)):
            return []
        if not _are_picks(found):
            raise InputError(f"the headings say choices, but the cells do not; {_BOTH}", place)
    position, times = Counter(numbered.values()).most_common(1)[0]
    if times > 1:
        headings = " and ".join(repr(x.heading) for x in found if numbered[x.number] == position)
        raise InputError(f"{headings} are each choice {position}; give --ignore-columns", place)
    return found


def _unnumbered(columns: Sequence[Column], is_sure: bool) -> list[Column]:
    """`choice,choice,choice`, or `choices` above whole lists or above the first of many columns."""
    headed = [x for x in columns if is_only(x.heading, _LIST_WORDS)]
    if not headed and len(columns) > 1:
        headed = [x for x in columns[1:] if stems_in(x.heading) & CHOICE_WORDS][:2]
        headed = headed if len(headed) == 1 and split_lists(headed[0].cells) else []
    if len({x.heading.lower() for x in headed}) != 1:
        return []
    found = [x for x in columns if x in headed or (not x.heading and x.number > headed[0].number)]
    cells = {cell for x in found for cell in x.filled if not is_missing(cell)}
    says_choice = bool(
        stems_in(headed[0].heading) & (CHOICE_WORDS - {"rank", "priority"} | {"project"})
    )
    is_alone = all(x.role or x.has_text for x in columns[1:] if x not in found)
    are_picks = (len(found) > 1 or says_choice) and _are_picks(found) and is_alone
    are_lists = says_choice and any(
        re.search(r"\d *[;>|, ] *\d", x) and not is_numeral(x) for x in cells
    )
    are_words = are_lists or (not are_marks(cells) and not any(map(is_numeral, cells)))
    return found if is_sure or (cells and (are_words or are_picks)) else []


def _are_names(cells: set[str]) -> bool:
    is_measure = (re.match(r"[^\w(]|\d+\W*(?:$|stars?$|points?$)|\d+ [-(]", cell) for cell in cells)
    are_words = bool(cells) and not any(map(is_numeral, cells)) and not any(is_measure)
    are_letter_grades = all(re.fullmatch(r"[A-F][-+]?", cell) for cell in cells)
    return are_words and not are_letter_grades and _GRADES.isdisjoint(map(str.lower, cells))


def _are_picks(columns: Sequence[Column]) -> bool:
    """Whether the numbers could be those of items: whole, and seldom twice in a row."""
    rows = [
        [_item(cell) for cell in row if cell not in ("", "0") and not is_missing(cell)]
        for row in zip(*(x.cells for x in columns), strict=True)
    ]
    repeats = sum(len(set(row)) < len(row) for row in rows)
    return all(is_whole(cell) for row in rows for cell in row) and 3 * repeats <= len(rows)


def _item(cell: str) -> str:
    """pandas writes 4 as 4.0 in a column that has gaps."""
    return cell[:-2] if cell.endswith(".0") and is_whole(cell[:-2]) else cell


def read_choice_columns(
    columns: Sequence[Column], chosen: Sequence[Column], header: Row, body: Sequence[Row]
) -> Profile:
    others = [x for x in columns if x not in chosen]
    naming = naming_columns(others) or [
        x for x in others[:1] if x.role is None and x.number < chosen[0].number
    ]
    agents = names_in(naming) if naming else [str(n) for n in range(1, len(body) + 1)]
    lists = [list(row) for row in zip(*(x.cells for x in chosen), strict=True)]
    is_listed = len(chosen) == 1 and choice_position(chosen[0].heading) is None
    if is_listed:
        lists = _whole_lists(chosen[0].cells)
    elif (
        (last := body[-1]).written < max(x.number for x in chosen)
        and len(body) > 2
        and all(row.written >= header.written for row in body[:-1])
        and any(row.written > len(row.cells) for row in body)
    ):
        raise InputError("the last row is short; is the file truncated?", last.place)
    profile = listed_profile(agents, lists, [row.place for row in body], may_tie=is_listed)
    unused = [x for x in others if x not in naming]
    _require_no_more_choices(unused, set(profile.items), header.place)
    said = columns_are([x.number for x in chosen], "choices", "choices") + ", best first"
    who = [] if naming else ["agents are numbered by row"]
    return profile._replace(details=[said, *who, *profile.details, *set_aside(unused)])


def _whole_lists(cells: list[str]) -> list[list[str]]:
    are_spaced_numbers = all(is_whole(word) for cell in cells for word in cell.split())
    return split_lists(cells) or [cell.split() if are_spaced_numbers else [cell] for cell in cells]


def _require_no_more_choices(unused: Sequence[Column], items: set[str], place: str) -> None:
    for column in unused:
        stems = stems_in(column.heading)
        is_like_choice = bool(stems & CHOICE_WORDS) and not stems & _ABOUT_A_CHOICE
        holds_items = 2 * len(column.filled & items) > len(column.filled)
        is_unheaded = not column.heading and column.number > 1
        is_unknown = column.role is None and column.heading and column.filled
        if is_unheaded or (is_unknown and (is_like_choice or holds_items)):
            cause = f"column {column.heading or column.number!r} may hold choices too"
            hint = "head it like the other choices, or name it in --ignore-columns"
            raise InputError(f"{cause}; {hint}", place)


def are_bare_lists(rows: Sequence[Row]) -> bool:
    """Whether rows without a header are each an agent and her choices."""
    first, lists = (
        rows[0],
        [[x for x in row.cells[1:] if x not in ("", ">", *_TIES)] for row in rows],
    )
    named, fronts = {cell for row in lists for cell in row}, {row.cells[0] for row in rows}
    if len(rows) < 2 or "" in fronts or len(fronts) < len(rows) or not fronts.isdisjoint(named):
        return False
    if are_marks(named) or any(len(set(row)) < len(row) for row in lists):
        return False
    # A table's rows are equally long, though the last may be cut short.
    is_ragged = len({row.written for row in rows[:-1]}) > 1 or rows[-1].written > first.written
    if all(map(is_numeral, named)):
        return is_ragged and all(map(is_whole, named))
    later = {cell for row in lists[1:] for cell in row}
    is_shared = not later.isdisjoint(lists[0]) or any(">" in cell for cell in first.cells)
    return (
        not any(map(is_numeral, named))
        and _GRADES.isdisjoint(map(str.lower, named))
        and (is_shared or (is_ragged and len(rows) > 2))
    )


def read_bare_lists(rows: Sequence[Row], *, has_names: bool = True) -> Profile:
    agents = [row.cell(0) if has_names else str(n) for n, row in enumerate(rows, 1)]
    lists = [[x.strip() for cell in row.cells[has_names:] for x in cell.split(">")] for row in rows]
    profile = listed_profile(agents, lists, [row.place for row in rows], may_tie=True)
    said = "each row is " + "an agent and " * has_names + "her choices, best first"
    return profile._replace(details=[said, *profile.details])


def listed_profile(
    agents: list[str], lists: list[list[str]], places: list[str], *, may_tie: bool
) -> Profile:
    """With `may_tie`, `oak = elm` is a tie. An item that she names twice keeps its better place."""
    require_names(agents, places, "agent")
    spelling, details = _spellings(lists)
    rankings, repeats = {}, 0
    for agent, written in zip(agents, lists, strict=True):
        ranking: Ranking = []
        seen: set[str] = set()
        for tier in _tiers(written) if may_tie else ([cell] for cell in written):
            names = [name for cell in tier if (name := spelling.get(cell, cell))]
            fresh = [name for name in dict.fromkeys(names) if name not in seen]
            repeats += len(names) - len(fresh)
            seen.update(fresh)
            ranking += [fresh] if fresh else []
        rankings[agent] = ranking
    items = list(dict.fromkeys(x for tiers in rankings.values() for tier in tiers for x in tier))
    if all(map(is_whole, items)):
        items.sort(key=int)
    require_instance_within(len(agents), len(items), places[-1])
    _require_single_items(items)
    details += [f"{counted(repeats, 'repeated choice')} left out"] * bool(repeats)
    return Profile(agents, items, rankings, "lists of choices", details)


def _tiers(cells: list[str]) -> Ranking:
    tiers: Ranking = []
    for before, cell in zip(["", *cells], cells, strict=False):
        tied = [part.strip() for part in re.split(r"[=~]", cell)]
        if before in _TIES and tiers:
            tiers[-1] += tied
        elif cell not in _TIES:
            tiers.append(tied)
    return tiers


def _spellings(lists: list[list[str]]) -> tuple[dict[str, str], list[str]]:
    """The item that each cell stands for, or nothing; and what the user should know of that."""
    spelling, usual, details = {"": ""}, dict[str, str](), list[str]()
    is_zero_a_gap = any(row.count("0") > 1 for row in lists)
    for cell, _ in Counter(cell for row in lists for cell in row if cell).most_common():
        name = _item(cell)
        # Single letters, as in a and A, are more likely two items than a slip.
        key = " ".join(name.casefold().split()) if len(name) > 1 else name
        is_gap = is_missing(cell) or (cell == "0" and is_zero_a_gap)
        spelling[cell] = "" if is_gap else usual.setdefault(key, name)
        if spelling[cell] != name:
            details.append(
                f"{cell!r} counts as {repr(spelling[cell]) if spelling[cell] else 'empty'}"
            )
    return spelling, details


def _require_single_items(items: list[str]) -> None:
    known = set(items)
    for item in items:
        parts = [part.strip() for part in re.split(r"[,;|]", item)]
        if len(parts) > 1 and any(part in known for part in parts):
            raise InputError(f"{item!r} may be one item or several; write one item in each cell")
