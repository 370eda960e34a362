"""How many of the rare faults a default `verify` refutes, and whether it spares the sound ones."""

from __future__ import annotations

import argparse
import sys
import time

from benchmarks.faults import FAULTS, SOUND
from envykit import verify_reduction


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="of faults or sound reductions; by default all")
    parser.add_argument("--seeds", type=int, nargs="+", default=list(range(5)))
    parser.add_argument("--only", choices=("faults", "sound"))
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    groups = {"faults": [fault.reduction for fault in FAULTS], "sound": list(SOUND)}
    false_alarms = 0
    for group in [arguments.only] if arguments.only else groups:
        chosen = [r for r in groups[group] if r.__name__ in (arguments.names or [r.__name__])]
        statuses: list[str] = []
        for reduction in chosen:
            started = time.process_time()
            reports = [
                verify_reduction(reduction, seed=seed, jobs=arguments.jobs)
                for seed in arguments.seeds
            ]
            statuses += (report.status for report in reports)
            runs = " ".join(f"{report.status}/{report.coverage.sources}" for report in reports)
            print(
                f"{reduction.__name__}: {runs} ({time.process_time() - started:.1f} s)", flush=True
            )
        print(f"{group}: {statuses.count('refuted')} of {len(statuses)} runs refuted", flush=True)
        false_alarms += statuses.count("refuted") if group == "sound" else 0
    return int(false_alarms > 0)


if __name__ == "__main__":
    sys.exit(main())
