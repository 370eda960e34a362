"""A graded suite: the four hard families at rising sizes, under one manifest."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from envykit.errors import InputError
from envykit.formats import load
from envykit.formats.limits import require_instance_within
from envykit.formats.output import write_whole
from envykit.generators.batches import generate
from envykit.generators.hard_families import HARD_FAMILIES
from envykit.problems.validation import as_integer, as_list
from envykit.version import __version__

SUITE_FORMAT = "envykit-suite/1"
GRADES = (12, 20, 30, 45, 60, 100, 150)
_TABLE = ("family", "grade", "agents", "question", "bound", "answer", "file", "cnf", "witness")


def generate_suite(
    folder: str | os.PathLike[str],
    *,
    agents: Iterable[int] = GRADES,
    count: int = 2,
    seed: int = 0,
    jobs: int = 1,
    resume: bool = False,
) -> dict[str, Any]:
    """Write each hard family at each size, as JSON and CNF, and return the suite's manifest.

    Each family and size is a batch of `generate` in a folder of its own. manifest.json and
    manifest.csv list all the instances, with paths that start at `folder`.

    Args:
        folder: Where the files go. It is made if need be.
        agents: The sizes. The smallest is grade 1.
        count: The instances of each family and size, of which half are yes.
        seed: Fixes every random choice.
        jobs: The number of local processes.
        resume: Whether to keep the instances that a killed or smaller run left in `folder`.

    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     entries = generate_suite(folder, agents=[12])["instances"]
    >>> len(entries), entries[0]["cnf"]
    (8, 'house-hard/012-agents/house-hard-0001.cnf')
    """
    least = max(family.fewest_agents for family in HARD_FAMILIES.values())
    sizes = sorted({as_integer(n, "agents", least=least) for n in as_list(agents, "agents")})
    if not sizes:
        raise InputError("give at least one size", "agents")
    require_instance_within(sizes[-1], sizes[-1], "agents")
    out, entries = Path(folder), []
    if out.exists() and not out.is_dir():
        raise InputError("this is not a folder", file=str(out))
    for grade, size in enumerate(sizes, 1):
        for family in HARD_FAMILIES:
            part = f"{family}/{size:03}-agents"
            batch = generate(
                family, out / part, agents=size, count=count, seed=seed, cnf=True, jobs=jobs,
                resume=resume,
            )  # fmt: skip
            for outdated in ("manifest.json", "manifest.csv"):
                (out / outdated).unlink(missing_ok=True)
            # A batch's instances all have one question and bound.
            first = load(out / part / batch["instances"][0]["file"])
            about = {"family": family, "grade": grade}
            asked = {"question": first.question, "bound": first.bound}
            for entry in batch["instances"]:
                paths = {key: f"{part}/{entry[key]}" for key in ("file", "cnf", "witness")}
                entries.append(about | asked | entry | paths)
    manifest = {"format": SUITE_FORMAT, "envykit": __version__, "seed": seed, "instances": entries}
    write_whole(out / "manifest.csv", _as_table(entries))
    write_whole(out / "manifest.json", json.dumps(manifest, indent=2) + "\n")
    return manifest


def _as_table(entries: Iterable[dict[str, object]]) -> str:
    text = io.StringIO()
    table = csv.DictWriter(text, _TABLE, extrasaction="ignore", lineterminator="\n")
    table.writeheader()
    table.writerows(entries)
    return text.getvalue()
