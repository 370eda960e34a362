"""The papers' experiments, run again and set beside the published numbers."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path
from random import Random

from envykit.drawing.canvas import new_figure, save_figure
from envykit.errors import InputError
from envykit.formats.output import write_whole
from envykit.papers.experiments.experiment import Experiment, Outcome
from envykit.papers.experiments.house_envy import HOUSE_ENVY
from envykit.papers.experiments.lef_degree import LEF_DEGREE
from envykit.papers.experiments.lef_networks import LEF_NETWORKS
from envykit.papers.experiments.phase_transition import PHASE_TRANSITION
from envykit.papers.experiments.statistics import Estimate
from envykit.papers.experiments.tables import as_csv, as_latex, as_plot
from envykit.problems.validation import as_integer, suggestion
from envykit.runner import journal_in, ordered_map
from envykit.solving.answering import deadline_after

__all__ = ["Estimate", "reproduce"]

EXPERIMENTS = {e.name: e for e in (LEF_DEGREE, LEF_NETWORKS, HOUSE_ENVY, PHASE_TRANSITION)}


def find_experiment(name: str) -> Experiment:
    if name not in EXPERIMENTS:
        hint = suggestion(name, EXPERIMENTS)
        raise InputError(f"unknown experiment {name!r}{hint}; try {', '.join(EXPERIMENTS)}")
    return EXPERIMENTS[name]


def reproduce(
    name: str,
    folder: str | os.PathLike[str] | None = None,
    *,
    trials: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int = 1,
    progress: Callable[[str], None] | None = None,
    scheduler: str | None = None,
    resume: bool = False,
) -> list[Estimate]:
    """Run a paper's experiment, and return an estimate for each cell of its table.

    An estimate has `measure`, `setting`, `samples`, `undecided`, the `mean` with its 95% interval
    from `low` to `high`, the `published` figure, and `agrees`, which compares the two.

    Args:
        name: lef-degree, lef-networks, house-envy or phase-transition.
        folder: Where to write NAME.csv, NAME.tex and NAME.svg. Trials are saved there too, in
            NAME.jsonl, as they finish. Nothing is written without it.
        trials: Instances for each setting; the experiment's own number by default.
        seed: Fixes the instances, whatever `jobs` is.
        time_limit: Seconds for each question. What it cuts off counts as undecided.
        jobs: How many processes run trials.
        progress: Called with each setting when it is finished.
        scheduler: The address of a Dask scheduler, to run the trials on its workers.
        resume: Keep the trials that are already saved in `folder`.

    >>> cell = reproduce("lef-degree", trials=1)[0]
    >>> cell.measure, cell.setting, cell.mean, cell.published
    ('lef', '1', 1.0, '1')
    """
    experiment = find_experiment(name)
    trials = experiment.default_trials if trials is None else as_integer(trials, "trials", least=1)
    deadline_after(time_limit)
    if folder is not None:
        # What would stop the files being written is better heard of before the run.
        new_figure(1, 1)
        if Path(folder).exists() and not Path(folder).is_dir():
            raise InputError("this is not a folder", file=str(folder))
    cases = ((setting, number) for setting in experiment.settings for number in range(trials))
    estimates: list[Estimate] = []
    settings = {"experiment": name, "seed": seed, "time_limit": time_limit}
    trial = partial(_trial, name, seed, time_limit)
    with (
        journal_in(folder, f"{name}.jsonl", settings, "{0[0]} #{0[1]}".format, resume) as journal,
        closing(ordered_map(trial, cases, jobs, scheduler, journal)) as outcomes,
    ):
        for setting in experiment.settings:
            estimates += experiment.summarise(setting, [next(outcomes) for _ in range(trials)])
            if progress is not None:
                progress(setting)
    measures = [cell.measure for cell in estimates]
    estimates.sort(key=lambda cell: measures.index(cell.measure))
    if folder is not None:
        write_whole(Path(folder, f"{name}.csv"), as_csv(estimates))
        write_whole(Path(folder, f"{name}.tex"), as_latex(experiment, estimates))
        save_figure(as_plot(experiment, estimates), Path(folder, f"{name}.svg"))
    return estimates


def _trial(name: str, seed: int, time_limit: float | None, case: tuple[str, int]) -> Outcome:
    setting, number = case
    return EXPERIMENTS[name].trial(Random(f"{name} {seed} {setting} {number}"), setting, time_limit)
