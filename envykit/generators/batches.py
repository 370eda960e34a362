"""A seeded batch of instances from one family, and its manifest."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import closing
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

from envykit.errors import InputError, SolverError
from envykit.formats import dumps
from envykit.formats.output import write_whole
from envykit.generators.deciding import Decision, decide
from envykit.generators.families import find_family
from envykit.generators.hardening import hardened
from envykit.models import Instance
from envykit.models.validation import as_integer, shown
from envykit.parallel import ordered_map
from envykit.sat.export import encode
from envykit.version import __version__

MANIFEST_FORMAT = "envykit-manifest/1"
_DRAWS, _UNDECIDED_DRAWS = 300, 10


def generate(
    family: str,
    folder: str | os.PathLike[str],
    *,
    count: int = 1,
    seed: int = 0,
    answer: str | None = None,
    cnf: bool = False,
    harden: int = 0,
    max_conflicts: int = 200_000,
    jobs: int = 1,
    **parameters: Any,
) -> dict[str, Any]:
    """Write `count` instances and manifest.json into `folder`, and return the manifest.

    `harden` is a number of mutations to try on each. An instance that SAT does not decide within
    `max_conflicts` has the answer "unknown". `parameters` are the family's, such as `agents`.
    """
    if answer not in (None, "yes", "no"):
        raise InputError(f"expected yes or no, found {shown(answer)}", "answer")
    count, out = as_integer(count, "count", least=1), Path(folder)
    if out.exists() and not out.is_dir():
        raise InputError("this is not a folder", file=str(out))
    recipe: dict[str, Any] = {
        "family": family,
        "parameters": find_family(family).settings(parameters),
        "seed": as_integer(seed, "seed"),
        "wanted": answer,
        "harden": as_integer(harden, "harden", least=0),
        "max_conflicts": as_integer(max_conflicts, "max-conflicts", least=1),
    }
    if harden and "size" in recipe["parameters"]:
        raise InputError("a mutated instance is no longer a reduction's output", "harden")
    with closing(ordered_map(partial(_member, recipe, cnf), range(count), jobs)) as results:
        members = list(results)
    for member in members:
        for name, text in member["files"].items():
            write_whole(out / name, text)
    entries = [member["entry"] for member in members]
    manifest = {"format": MANIFEST_FORMAT, "envykit": __version__, **recipe, "instances": entries}
    write_whole(out / "manifest.json", json.dumps(manifest, indent=2) + "\n")
    return manifest


def _member(recipe: dict[str, Any], cnf: bool, number: int) -> dict[str, Any]:
    instance, decision = _with_wanted_answer(recipe, number)
    stem, text = f"{recipe['family']}-{number + 1:04}", dumps(instance)
    files = {f"{stem}.json": text}
    entry = {"file": f"{stem}.json", "sha256": _checksum(text), "agents": len(instance.agents)}
    if cnf:
        files[f"{stem}.cnf"] = formula = encode(instance)
        entry |= {"cnf": f"{stem}.cnf", "cnf_sha256": _checksum(formula)}
    return {"files": files, "entry": entry | decision._asdict()}


def _with_wanted_answer(recipe: dict[str, Any], number: int) -> tuple[Instance, Decision]:
    """Each instance has a stream of its own, so it depends on neither `jobs` nor `count`."""
    family, budget = find_family(recipe["family"]), recipe["max_conflicts"]
    rng, gave_up = Random(f"{family.name} {recipe['seed']} {number}"), 0
    for _ in range(_DRAWS):
        instance, known = family.draw(rng, **recipe["parameters"])
        decision = known or decide(instance, budget)
        if recipe["wanted"] in (None, decision.answer):
            return hardened(instance, decision, rng, recipe["harden"], budget)
        gave_up += decision.answer == "unknown"
        if gave_up == _UNDECIDED_DRAWS:
            raise SolverError(f"sat gave up on {gave_up} instances; raise --max-conflicts")
    raise InputError(
        f"none of {_DRAWS} instances had the answer {recipe['wanted']}; change the parameters",
        "answer",
    )


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
