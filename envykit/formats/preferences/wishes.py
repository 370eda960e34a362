"""One row for each wish: an agent, an item, and perhaps her rank or utility for it."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from envykit.errors import InputError
from envykit.formats.headings import (
    CHOICE_WORDS,
    ITEM_WORDS,
    choice_position,
    is_only,
    stems_in,
    vocabulary,
)
from envykit.formats.limits import require_instance_within
from envykit.formats.options import Options
from envykit.formats.preferences.cells import Scores, are_marks, is_score, scored_profile
from envykit.formats.preferences.columns import Column, names_in, naming_columns, set_aside
from envykit.formats.preferences.profile import Profile
from envykit.formats.preferences.spellings import usual_spellings
from envykit.formats.rows import Row

_RANKS = vocabulary("rank ranking order position rang")
_UTILITIES = vocabulary("utility value valuation score rating points bid weight")
_FILLERS = vocabulary("id name title code no nr num number level")


class WishColumns(NamedTuple):
    naming: list[Column]
    item: Column
    score: Column | None


def wish_columns(columns: Sequence[Column], place: str, *, is_sure: bool) -> WishColumns | None:
    """As headings and cells show them to be. `is_sure` says that a flag has asked for wishes."""
    if sum(choice_position(x.heading) is not None for x in columns) > 1:
        return None
    items, scores = _headed_columns(columns)
    taken = {x.number for x in (*items, *scores)}
    rest = [x for x in columns if x.number not in taken]
    naming = naming_columns(rest) or [x for x in rest if x.role is None][:1]
    if not naming:
        return None
    unknown = [x for x in rest if x not in naming and _is_unexplained(x)]
    # In a table, no agent has two rows.
    is_long = is_sure or len(set(names_in(naming))) < len(naming[0].cells)
    is_ranked = any(_is_headed(x, _RANKS) for x in scores)
    if not items and unknown and (is_long or is_ranked):
        may_be_utilities = _has_scores(unknown[0]) and not scores
        items = [unknown.pop(0)] if is_sure or not may_be_utilities else []
    if not scores and is_long and len(unknown) == 1 and _has_scores(unknown[0]):
        scores = [unknown.pop()]
    has_other_numbers = any(x.role is None and _has_scores(x) for x in unknown)
    if not items or (not is_sure and (has_other_numbers or not (scores or is_long))):
        return None
    _require_one_of_each(items, scores, place)
    item = max(items, key=lambda x: (len(x.filled), x.has_text))
    return WishColumns(naming, item, scores[0] if scores else None)


def _headed_columns(columns: Sequence[Column]) -> tuple[list[Column], list[Column]]:
    """Those of items and of scores. `Choice` is whichever the other headings leave open."""
    scores = [x for x in columns if _is_headed(x, _RANKS | _UTILITIES) and _has_scores(x)]
    items = [x for x in columns if _is_headed(x, ITEM_WORDS) and x not in scores]
    either = [x for x in columns if _is_headed(x, CHOICE_WORDS) and x not in (*scores, *items)]
    if not scores and (items or len({x.heading for x in either}) > 1 or len(columns) == 3):
        scores = [x for x in either if _has_scores(x)][-1:]
    is_listing = len({x.heading for x in either}) < len(either)
    return ([], []) if is_listing else (items or [x for x in either if x not in scores], scores)


def _require_one_of_each(items: list[Column], scores: list[Column], place: str) -> None:
    """`Project ID` and `Project title` are one item; `Project` and `Room` are two."""
    kinds = {frozenset(stems_in(x.heading) & ITEM_WORDS) for x in items}
    if len(scores) > 1 or len(kinds) > 1:
        rivals = " and ".join(repr(x.heading) for x in (scores if len(scores) > 1 else items))
        cause = f"if each row is one wish, name one of {rivals} in --ignore-columns"
        raise InputError(f"{cause}; if each column is an item, give --format table", place)


def _is_headed(column: Column, words: frozenset[str]) -> bool:
    has_word = bool(stems_in(column.heading) & words)
    return has_word and is_only(column.heading, words | _FILLERS | CHOICE_WORDS)


def _is_unexplained(column: Column) -> bool:
    return column.role in (None, "name") or "id" in stems_in(column.heading)


def _has_scores(column: Column) -> bool:
    """Mostly, so that a typing error is reported rather than making the column something else."""
    return 2 * sum(map(is_score, column.filled)) >= len(column.filled)


def read_wishes(
    found: WishColumns,
    columns: Sequence[Column],
    body: Sequence[Row],
    delimiter: str,
    options: Options,
) -> Profile:
    naming, item, score = found
    agent_for, respelt_agents = usual_spellings(names_in(naming))
    item_for, respelt_items = usual_spellings(item.cells)
    wishes = zip(map(agent_for.get, names_in(naming)), map(item_for.get, item.cells), strict=True)
    scores: dict[str, Scores] = {}
    for at, (row, (agent, name)) in enumerate(zip(body, wishes, strict=True)):
        if not agent or (not name and score and score.cells[at]):
            raise InputError(f"the {'item' if agent else 'agent'} has no name", row.place)
        if score and row.written < score.number:
            raise InputError("the row is short; is the file truncated?", row.place)
        own = scores.setdefault(agent, {})
        if name in own:
            raise InputError(f"{agent!r} names {name!r} a second time", row.place)
        if name:
            implied = 1 if options.cells == "utilities" else len(own) + 1
            own[name] = (score.cells[at] if score else str(implied), row.place)
    items = [name for name in dict.fromkeys(item_for[cell] for cell in item.cells) if name]
    require_instance_within(len(scores), len(items), body[-1].place)
    meaning = options.cells or _meaning(score, scores.values(), body[0].place)
    profile = scored_profile(scores, items, "one wish a row", meaning, delimiter, options.decimal)
    scale, *gaps = profile.details
    order = "equally good" if meaning == "utilities" else "in order, best first"
    said = [
        f"column {naming[0].number} is the agent and column {item.number} the item",
        f"in column {score.number}, {scale}" if score else f"her rows are {order}",
    ]
    unused = set_aside(x for x in columns if x not in (*naming, item, score))
    return profile._replace(details=[*said, *gaps, *respelt_agents, *respelt_items, *unused])


def _meaning(score: Column | None, scores: Collection[Scores], place: str) -> str | None:
    if score is None:
        if all(len(own) < 2 for own in scores):
            return "ranks"
        cause = "her rows may be in order (--cells ranks) or equally good (--cells utilities)"
        raise InputError(f"an agent has several rows, and {cause}", place)
    if are_marks(score.filled):
        return None
    stems = stems_in(score.heading)
    if _is_headed(score, _RANKS | _UTILITIES) and not (stems & _RANKS and stems & _UTILITIES):
        return "ranks" if _is_headed(score, _RANKS) else "utilities"
    rows = ({cell for cell, _ in own.values()} for own in scores)
    counts_up = all(row == set(map(str, range(1, len(row) + 1))) for row in rows)
    if counts_up and _is_headed(score, CHOICE_WORDS):
        return "ranks"
    cause = f"each row is one wish, but column {score.heading or score.number!r} may hold ranks"
    raise InputError(f"{cause} (--cells ranks) or utilities (--cells utilities)", place)
