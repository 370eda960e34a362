"""Measures the threshold families.

python benchmarks/hardness.py thresholds [FAMILY...]   where half of the instances are yes
python benchmarks/hardness.py conflicts [FAMILY...]    effort beside the model's default family
"""

from __future__ import annotations

import argparse
from random import Random
from statistics import mean, median

from pysat.formula import CNF
from pysat.solvers import Solver

from envykit.generators.families import find_family
from envykit.generators.thresholds import THRESHOLDS
from envykit.sat.export import encode
from envykit.solving import solve

#: Each hard family, its model's default family, and the number of agents to compare them at.
COMPARISONS = {
    "lef-threshold": ("network", 100),
    "max-envy-threshold": ("house", 45),
    "sharing-ef-threshold": ("sharing", 27),
    "ef-tg-threshold": ("congestion", 80),
}
SOLVERS = ("cadical195", "glucose4")
#: A run that reaches this many conflicts counts as this many, which understates the hard side.
BUDGET = 50_000


def half_way_density(name: str, agents: int, steps: int = 60) -> float:
    """A staircase: each answer moves the density one step towards the other answer."""
    threshold = THRESHOLDS[name]
    density, visited = threshold.density(agents), []
    for step in range(steps):
        instance = threshold.draw(Random(f"{name} {agents} {step}"), agents, density)
        is_yes = solve(instance, method="sat").answer == "yes"
        stride = max(0.15, 0.03 * density) * (2 if step < steps // 4 else 1)
        density = max(0, density + (-stride if is_yes == threshold.rises else stride))
        visited.append(density)
    return mean(visited[steps // 4 :])


def median_conflicts(family: str, agents: int, solver: str, instances: int = 9) -> float:
    chosen, counts = find_family(family), []
    for seed in range(instances):
        instance, _ = chosen.draw(Random(seed), **chosen.settings({"agents": agents}))
        with Solver(solver, bootstrap_with=CNF(from_string=encode(instance)).clauses) as sat:
            sat.conf_budget(BUDGET)
            sat.solve_limited()
            counts.append(min(BUDGET, sat.accum_stats()["conflicts"]))
    return float(median(counts))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measures the threshold families.")
    parser.add_argument("what", choices=["thresholds", "conflicts"])
    parser.add_argument("families", nargs="*")
    arguments = parser.parse_args()
    for name in arguments.families or THRESHOLDS:
        if arguments.what == "thresholds":
            for agents in THRESHOLDS[name].measured:
                print(f"{name} {agents}: {half_way_density(name, agents):.1f}", flush=True)
            continue
        default, agents = COMPARISONS[name]
        for solver in SOLVERS:
            easy, hard = (median_conflicts(family, agents, solver) for family in (default, name))
            ratio = hard / max(easy, 1)
            print(f"{name} {agents} {solver}: {hard:g} against {easy:g}, {ratio:.0f}x", flush=True)


if __name__ == "__main__":
    main()
