"""CaDiCaL's options for a solver that works in short turns, beside others on the same formula."""

from __future__ import annotations

#: Each worker repeats CaDiCaL's simplifications, so the dear ones that gave little are left out.
#: The `lucky` guesses and the `walk` would be made at every turn.
_OPTIONS = {"ternary": 0, "transred": 0, "vivify": 0, "lucky": 0, "walk": 0}
#: Probing follows each reduction of the lemmas, and is given no effort. That keeps its work on
#: binary clauses, which merges equivalent literals and finds units.
_OPTIONS |= {"reduceint": 100, "probeint": 300, "probemaxeff": 0, "probemineff": 0}
#: Subsumption is the one way to be rid of lemmas that were taken in, so it is brought forward.
#: Those lemmas bring eliminated variables back, so elimination waits until the turns are long.
_OPTIONS |= {"subsumeint": 5_000, "elimint": 20_000}
#: A worker has the others' lemmas to propagate too, so it keeps fewer of its own. For the same
#: reason a restart is dear, and at least a few conflicts come between two.
_OPTIONS |= {"reducetarget": 90, "restartint": 10}

#: Alone, CaDiCaL alternates between a focused mode, with many restarts, and a stable one. Each turn
#: begins in the former and is too short to reach the latter, so every other worker keeps to that.
#: A refutation comes sooner without chronological backtracking, and with restarts in the stable
#: mode every hundred conflicts or so (`reluctant`).
_STYLES: tuple[dict[str, int], ...] = (
    {"chrono": 0},
    {"chrono": 0, "stabilizeonly": 1, "reluctant": 100},
    {"phase": 0},
    {"stabilizeonly": 1, "phase": 0},
)

#: A reduction and a probing pass over the whole formula several times. They are made so many times
#: rarer while less than this share of the variables has been merged.
_RARER, _SHARE_WORTH_MERGING = 15, 0.1
#: The conflicts into a turn after which the phases are reset. The latter is CaDiCaL's default.
_EARLY_REPHASING, _LATE_REPHASING = 50, 1_000
#: The stable mode's `target` phases hasten a model and delay a refutation. So they are used for the
#: first few conflicts of each period of so many.
_TARGETED, _PERIOD = 2_000, 8_000


def at_start(style: int, logs_proof: bool) -> dict[str, int]:
    # The resolvents of probing only slow the search. But without them, an LRAT trace takes memory
    # for each pair of literals.
    return _OPTIONS | _STYLES[style % len(_STYLES)] | {"probehbr": int(logs_proof)}


def for_turn(style: int, conflicts: int, variables: int, merged: int) -> dict[str, int]:
    """Those that change as the search goes on."""
    has_probed = conflicts > _OPTIONS["probeint"]
    merges_little = has_probed and merged < _SHARE_WORTH_MERGING * variables
    # While much of the formula is unvisited, the first worker of a crew keeps moving on to other
    # parts of it. Otherwise it would find the same lemmas as the rest.
    explores = style % len(_STYLES) == 0 and 2 * conflicts < variables
    return {
        "reduceint": _OPTIONS["reduceint"] * (_RARER if merges_little else 1),
        "rephaseint": _EARLY_REPHASING if explores else _LATE_REPHASING,
        "target": int(conflicts % _PERIOD < _TARGETED),
    }
