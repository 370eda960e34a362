"""verify, generate and reproduce: the same results however they are run, killed or resumed."""

import json
import os
import shutil
import subprocess
import sys
from functools import cache
from random import Random

import psutil
import pytest

import envykit
from envykit import InputError, SolverError
from envykit.generators.random_instances import random_network
from envykit.runner import ordered_map
from envykit.verify import planning
from tests.cubing import make_turns_tiny
from tests.support import wait_until

RUNS = {
    "generate": ("generate lef-threshold --agents=30 --count=30 --cnf -o", "manifest.jsonl"),
    "reproduce": ("reproduce lef-degree --trials=6 -o", "lef-degree.jsonl"),
    "verify": ("verify clique-to-envious --trials=24 --out", "clique-to-envious.jsonl"),
}


def start(name, folder, *flags):
    command = [sys.executable, "-m", "envykit", *RUNS[name][0].split(), folder, "--json", *flags]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def outcome(process, folder):
    printed, complaints = process.communicate(timeout=200)
    assert process.returncode == 0, complaints
    files = (file for file in folder.iterdir() if not file.name.endswith(".part"))
    return printed, {file.name: file.read_bytes() for file in files}


def wait_for_results(name, folder):
    journal = folder / RUNS[name][1]
    wait_until(lambda: journal.exists() and journal.read_bytes().count(b"\n") > 3)
    return journal


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    """The outcome of an undisturbed run, made when it is first needed."""

    @cache
    def undisturbed(name):
        folder = tmp_path_factory.mktemp(name)
        return outcome(start(name, folder), folder)

    return undisturbed


def quick(*names):
    """The three commands share one runner, so each test takes the others only in `make sweep`."""
    return [pytest.param(name, marks=() if name in names else pytest.mark.slow) for name in RUNS]


@pytest.mark.parametrize("name", quick("verify"))
def test_two_jobs_give_the_same_though_one_is_killed(name, expected, tmp_path):
    run = start(name, tmp_path, "--jobs=2")
    wait_for_results(name, tmp_path)
    psutil.Process(run.pid).children()[0].kill()
    assert outcome(run, tmp_path) == expected(name)


@pytest.mark.parametrize("name", quick("verify"))
def test_a_killed_run_resumes(name, expected, tmp_path):
    with start(name, tmp_path, "--jobs=2") as run:
        journal = wait_for_results(name, tmp_path)
        run.kill()
    saved = [json.loads(line) for line in journal.read_bytes().split(b"\n")[1:-2]]
    kept = {r["task"]: (tmp_path / r["task"]).stat().st_ino for r in saved if name == "generate"}
    assert outcome(start(name, tmp_path, "--resume"), tmp_path) == expected(name)
    assert kept == {file: (tmp_path / file).stat().st_ino for file in kept}


@pytest.mark.slow
def test_a_cluster_gives_the_same_though_a_worker_is_killed(cluster, expected, tmp_path):
    for name in ("verify", "reproduce", "generate"):
        run = start(name, tmp_path / name, f"--scheduler={cluster.address}")
        if name == "generate":
            wait_for_results(name, tmp_path / name)
            cluster.workers[0].kill()
        assert outcome(run, tmp_path / name) == expected(name)


def test_one_instance_is_solved_and_certified_though_a_worker_is_killed(
    cluster, monkeypatch, tmp_path
):
    make_turns_tiny(monkeypatch)
    # A smaller one is sometimes refuted as a whole before a fifth of its cubes are.
    street = random_network(Random(3), 60, 17).asking("lef")
    settings = {"scheduler": cluster.address, "output": tmp_path}

    def kill_midway(result):
        if result.share_done > 0.2:
            cluster.workers[0].kill()

    result = envykit.solve(street, **settings, log_proof=True, progress=kill_midway)
    assert result.answer == "no" and cluster.workers[0].poll() is not None
    log = next(tmp_path.glob("*.log")).read_text()
    assert len({line.partition(".")[0] for line in log.split("\n") if line}) == 2
    envykit.write_certificate(street, result, tmp_path, **settings)
    assert envykit.check_certificate(tmp_path, second_opinion=True)

    easier = random_network(Random(0), 40, 6).asking("lef")
    assert envykit.solve(easier, scheduler=cluster.address).answer == "yes"
    # Only the server that forks the worker's children is left.
    assert len(psutil.Process(cluster.workers[1].pid).children(recursive=True)) == 1


@pytest.mark.slow
def test_a_cluster_runs_a_reduction_that_its_workers_cannot_import(cluster, monkeypatch):
    monkeypatch.setattr(planning, "BUDGET", planning.BUDGET // 16)
    for name in ("sum_to_shifts.py:Proof", "my_proof.py:Attempt"):
        there = envykit.verify_reduction(f"examples/{name}", scheduler=cluster.address)
        assert there == envykit.verify_reduction(f"examples/{name}")
        assert (there.status == "holds") == name.endswith("Proof")
    results = ordered_map(abs, range(1000), 1, cluster.address)
    next(results)
    cluster.scheduler.kill()
    with pytest.raises(SolverError, match="the cluster at"):
        list(results)


def test_a_task_that_holds_the_gil_leaves_a_dask_worker_free():
    """A task cannot hold the lock of another process, so the heartbeats go on."""
    from distributed import LocalCluster

    settings = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **settings) as here:
        processes = set(ordered_map(lambda _: os.getpid(), range(5), 1, here.scheduler_address))
        assert len(processes) == 1 and os.getpid() not in processes
        with pytest.raises(SolverError, match="3 workers died"):
            list(ordered_map(os._exit, [1], 1, here.scheduler_address))


def test_journals_of_the_first_release_resume(tmp_path):
    """Written by 0.1.0: a killed `generate` and a finished `reproduce`."""
    old = shutil.copytree("tests/samples/journals", tmp_path / "old")
    first = (old / "lef-threshold-0001.json").stat().st_ino
    resumed = envykit.generate("lef-threshold", old, count=3, agents=8, resume=True)
    assert resumed == envykit.generate("lef-threshold", tmp_path / "new", count=3, agents=8)
    assert (old / "lef-threshold-0001.json").stat().st_ino == first

    journal = old / "lef-networks.jsonl"
    saved, written = journal.read_text(), journal.stat().st_ino
    assert '"envykit": "0.1.0"' in saved
    table = envykit.reproduce("lef-networks", trials=1, folder=old, resume=True)
    assert (journal.read_text(), journal.stat().st_ino) == (saved, written)
    assert table == envykit.reproduce("lef-networks", trials=1)


def test_resuming_computes_only_what_is_missing(tmp_path):
    """The saved results are forged here, so that using them shows."""
    envykit.verify_reduction("clique-to-pef", trials=4, folder=tmp_path)
    journal = tmp_path / "clique-to-pef.jsonl"
    journal.write_text(journal.read_text().replace('"result": "no"', '"result": "undecided"'))
    report = envykit.verify_reduction("clique-to-pef", trials=6, folder=tmp_path, resume=True)
    assert (report.yes, report.no, report.undecided) == (3, 1, 2)


def test_a_finished_batch_can_be_repaired_and_extended(tmp_path):
    def generate(folder, count, **settings):
        return envykit.generate("lef-threshold", tmp_path / folder, count=count, **settings)

    first, second = (tmp_path / "a" / entry["file"] for entry in generate("a", 2)["instances"])
    second.write_text("{}")
    untouched = first.stat().st_ino
    assert generate("a", 3, resume=True) == generate("b", 3)
    assert second.read_bytes() == (tmp_path / "b" / second.name).read_bytes()
    assert first.stat().st_ino == untouched
    with pytest.raises(InputError, match="seed: the saved run has 0, not 1"):
        generate("a", 3, resume=True, seed=1)


def test_an_edited_reduction_is_not_resumed(tmp_path):
    file = shutil.copy("examples/my_proof.py", tmp_path)
    envykit.verify_reduction(f"{file}:Repaired", trials=2, folder=tmp_path)
    with open(file, "a") as source:
        source.write("\nRepaired.sample_size = 4\n")
    with pytest.raises(InputError, match="code: the saved run"):
        envykit.verify_reduction(f"{file}:Repaired", trials=2, folder=tmp_path, resume=True)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"resume": True}, "give the output folder"),
        ({"scheduler": "tcp://127.0.0.1:1", "jobs": 2}, "not both"),
        ({"scheduler": "nonsense://"}, "cannot connect"),
    ],
)
def test_bad_settings(settings, message):
    with pytest.raises(InputError, match=message):
        envykit.reproduce("lef-degree", trials=1, **settings)
