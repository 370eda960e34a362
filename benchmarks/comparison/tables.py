"""Markdown tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


def table(header: list[str], rows: Iterable[list[object]]) -> str:
    lines: list[Sequence[object]] = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
