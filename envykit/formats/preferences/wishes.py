"""One row for each wish: an agent, an item, and perhaps her rank or utility for it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.headings import CHOICE_WORDS, ITEM_WORDS, is_only, stems_in, vocabulary
from envykit.formats.limits import require_instance_within
from envykit.formats.options import Options
from envykit.formats.preferences.cells import Scores, are_marks, is_score, scored_profile
from envykit.formats.preferences.columns import Column, names_in, naming_columns, set_aside
from envykit.formats.preferences.profile import Profile
from envykit.formats.rows import Row

_RANKS = frozenset(["rank", "ranking", "order", "position", "rang"])
_UTILITIES = vocabulary("utility value valuation score rating points bid weight")
_FILLERS = vocabulary("id name title code no nr num number level")
_KIND = "one wish a row"


class WishColumns(NamedTuple):
    naming: list[Column]
    item: Column
    score: Column | None


def wish_columns(columns: Sequence[Column], place: str, *, is_sure: bool) -> WishColumns | None:
    """What the headings and cells show to be such columns. With `is_sure`, or else the first."""
    scores = [x for x in columns if _is_headed(x, _RANKS | _UTILITIES) and _has_scores(x)]
    items = [x for x in columns if _is_headed(x, ITEM_WORDS) and x not in scores]
    either = [x for x in columns if _is_headed(x, CHOICE_WORDS) and x not in scores]
    if not scores and (items or len(either) > 1 or len(columns) == 3):
        scores = [x for x in either if _has_scores(x)][-1:]
    items = items or [x for x in either if x not in scores]
    rest = [x for x in columns if x not in scores and x not in items]
    naming = naming_columns(rest) or [x for x in rest if x.role is None][:1]
    unknown = [
        x
        for x in rest
        if x not in naming and (x.role in (None, "name") or "id" in stems_in(x.heading))
    ]
    repeats = bool(naming) and len(set(names_in(naming))) < len(naming[0].cells)
    if not items and unknown and (is_sure or repeats or _is_ranked(scores)):
        items = [unknown.pop(0)]
    if not scores and len(unknown) == 1 and (is_sure or repeats) and _has_scores(unknown[0]):
        scores = [unknown.pop()]
    if not naming or not items:
        return None
    has_other_numbers = any(x.role is None and _has_scores(x) for x in unknown)
    if not is_sure and (has_other_numbers or not (scores or repeats)):
        return None
    may_be_item = not _is_headed(items[0], ITEM_WORDS | CHOICE_WORDS) and _has_scores(items[0])
    is_scored = any(_is_headed(x, _RANKS | _UTILITIES | CHOICE_WORDS) for x in scores)
    if not is_sure and may_be_item and not is_scored:
        return None
    kinds = {frozenset(stems_in(x.heading) & ITEM_WORDS) for x in items}
    if len(scores) > 1 or len(kinds) > 1:
        rivals = " and ".join(repr(x.heading) for x in (scores if len(scores) > 1 else items))
        cause = f"if each row is one wish, name one of {rivals} in --ignore-columns"
        raise InputError(f"{cause}; if each column is an item, give --format table", place)
    item = max(items, key=lambda x: (len(x.filled), x.has_text))
    return WishColumns(naming, item, scores[0] if scores else None)


def _is_headed(column: Column, words: frozenset[str]) -> bool:
    is_about_it = is_only(column.heading, words | _FILLERS | CHOICE_WORDS)
    return is_about_it and bool(stems_in(column.heading) & words)


def _has_scores(column: Column) -> bool:
    return all(map(is_score, column.filled))


def _is_ranked(scores: Sequence[Column]) -> bool:
    return any(_is_headed(x, _RANKS) for x in scores)


def read_wishes(
    found: WishColumns,
    columns: Sequence[Column],
    body: Sequence[Row],
    delimiter: str,
    options: Options,
) -> Profile:
    naming, item, score = found
    scores: dict[str, Scores] = {}
    written = score.cells if score else [""] * len(body)
    for row, agent, name, cell in zip(body, names_in(naming), item.cells, written, strict=True):
        if not agent or (cell and not name):
            raise InputError(f"the {'item' if agent else 'agent'} has no name", row.place)
        if score and row.written < score.number:
            raise InputError("the row is short; is the file truncated?", row.place)
        own = scores.setdefault(agent, Scores(row.place, {})).cells
        if name in own:
            raise InputError(f"{agent!r} names {name!r} a second time", row.place)
        if name:
            own[name] = (
                cell if score else "1" if options.cells == "utilities" else str(len(own) + 1)
            )
    items = [name for name in dict.fromkeys(item.cells) if name]
    require_instance_within(len(scores), len(items), body[-1].place)
    scores = {a: Scores(at, {i: x for i, x in own.items() if x}) for a, (at, own) in scores.items()}
    meaning = options.cells or _meaning(score, scores, body[0].place)
    profile = scored_profile(scores, items, _KIND, meaning, delimiter, options.decimal)
    said = [f"column {naming[0].number} is the agent and column {item.number} the item"]
    if score:
        said += [f"in column {score.number}, {profile.details[0]}", *profile.details[1:]]
    else:
        said += [
            "her rows are " + ("equally good" if meaning == "utilities" else "in order, best first")
        ]
    unused = [x for x in columns if x not in (*naming, item, score)]
    return profile._replace(details=[*said, *set_aside(unused)])


def _meaning(score: Column | None, scores: dict[str, Scores], place: str) -> str | None:
    if score is None:
        if all(len(own.cells) < 2 for own in scores.values()):
            return "ranks"
        cause = (
            "an agent's rows may be in order (--cells ranks) or equally good (--cells utilities)"
        )
        raise InputError(cause, place)
    if are_marks(score.filled):
        return None
    if _is_headed(score, _RANKS) or _is_headed(score, _UTILITIES):
        return "ranks" if _is_headed(score, _RANKS) else "utilities"
    rows = (own.cells.values() for own in scores.values())
    counts_up = all(set(row) == set(map(str, range(1, len(set(row)) + 1))) for row in rows)
    if counts_up and _is_headed(score, CHOICE_WORDS):
        return "ranks"
    cause = f"each row is one wish, but column {score.heading or score.number!r} may hold ranks"
    raise InputError(f"{cause} (--cells ranks) or utilities (--cells utilities)", place)
