"""The command list."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from envykit.cli.common import (
    AsJson,
    print_json,
)
from envykit.errors import InputError
from envykit.problems import QUESTIONS
from envykit.problems.validation import suggestion


def _reductions() -> list[dict[str, Any]]:
    from envykit.reductions.registry import shipped

    return [
        {
            "name": r.name,
            "paper": r.citation,
            "source": r.source,
            "target": " ".join(r.target) if isinstance(r.target, tuple) else "",
        }
        for r in shipped().values()
    ]


def _questions() -> list[dict[str, Any]]:
    return [
        {
            "name": q.name,
            "model": q.model,
            "kind": "cost" if q.is_cost else "yes/no",
            "summary": q.summary,
        }
        for q in QUESTIONS
    ]


def _methods() -> list[dict[str, Any]]:
    from envykit.solving.choosing import methods

    auto = {"name": "auto", "model": "any", "questions": "any", "class": "any instance"}
    return [auto] + [
        {
            "name": m.name,
            "model": m.model or "any",
            "questions": ", ".join(m.questions) or "any",
            "class": m.applies_to,
        }
        for m in methods()
    ]


def _families() -> list[dict[str, Any]]:
    from envykit.generators.families import families

    return [{"name": name, "summary": family.summary} for name, family in families().items()]


def _claims() -> list[dict[str, Any]]:
    from envykit.papers.claims.running import all_claims

    return [
        {"name": c.name, "paper": c.paper, "statement": c.statement} for c in all_claims().values()
    ]


def _errata() -> list[dict[str, Any]]:
    from envykit.papers.claims.running import all_errata

    return [
        {"name": e.name, "where": e.where, "printed": e.printed, "repair": e.repair}
        for e in all_errata()
    ]


_TOPICS = {
    "reductions": _reductions,
    "questions": _questions,
    "methods": _methods,
    "families": _families,
    "claims": _claims,
    "errata": _errata,
}


def list_things(
    topic: Annotated[str | None, typer.Argument(help=", ".join(_TOPICS))] = None,
    as_json: AsJson = False,
) -> None:
    """List what there is."""
    if topic is not None and topic not in _TOPICS:
        raise InputError(
            f"cannot list {topic!r}{suggestion(topic, _TOPICS)}; try {', '.join(_TOPICS)}"
        )
    for name in [topic] if topic else _TOPICS:
        rows = _TOPICS[name]()
        widths = {key: min(30, max(len(row[key]) for row in rows)) for key in rows[0]}
        if not (topic or as_json):
            print(f"\n{name}:")
        for row in rows:
            if as_json:
                print_json(row if topic else row | {"topic": name})
            else:
                print("  ".join(row[key].ljust(width) for key, width in widths.items()).rstrip())
