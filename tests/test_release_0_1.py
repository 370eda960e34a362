"""What release 0.1.0 offered and stored. The samples were written by that release."""

import importlib
import inspect
import json
import pickle
import shutil
from pathlib import Path

import pytest
import typer

import envykit
from envykit.cli import app

SURFACE = json.loads(Path("tests/samples/surface-0.1.0.json").read_text())


@pytest.mark.parametrize("path", SURFACE["names"])
def test_an_exported_name_takes_the_calls_that_it_took(path):
    module, _, name = path.rpartition(".")
    found, old = getattr(importlib.import_module(module), name), SURFACE["names"][path]
    assert set(old["members"]) <= set(dir(found))
    if not old["parameters"]:
        return
    now = list(inspect.signature(found).parameters.values())
    for position, (parameter, kind, is_required) in enumerate(old["parameters"]):
        if kind == "POSITIONAL_OR_KEYWORD":
            assert (now[position].name, now[position].kind.name) == (parameter, kind)
        elif kind == "KEYWORD_ONLY":
            assert parameter in [p.name for p in now]
        assert is_required or all(p.default is not p.empty for p in now if p.name == parameter)
    required = {p.name for p in now if p.default is p.empty and "VAR" not in p.kind.name}
    assert required <= {parameter for parameter, _, is_required in old["parameters"] if is_required}


@pytest.mark.parametrize("command", SURFACE["flags"])
def test_a_command_has_the_flags_that_it_had(command):
    parameters = typer.main.get_command(app).commands[command].params
    flags = {flag for p in parameters for flag in (*p.opts, *p.secondary_opts)}
    assert set(SURFACE["flags"][command]) <= flags


@pytest.fixture
def stored(tmp_path):
    return Path(shutil.copytree("tests/samples/verify-0.1.0", tmp_path / "stored"))


@pytest.mark.parametrize("name", ["Repaired", "clique-to-pef"])
def test_a_journal_is_resumed_and_its_results_are_used(name, stored):
    """The saved results are forged here, so that using them shows."""
    journal = stored / f"{name}.jsonl"
    journal.write_text(journal.read_text().replace('"result": "no"', '"result": "undecided"'))
    reduction = name if "-" in name else f"{stored / 'proof.py'}:{name}"
    for _ in range(2):  # the second time, as this release has rewritten it
        report = envykit.verify_reduction(reduction, trials=6, folder=stored, resume=True)
        assert (report.yes, report.no, report.undecided) == (3, 1, 2)


def test_an_exhaustive_journal_is_resumed(stored):
    journal = stored / "is-to-max-envy.jsonl"
    journal.write_text(journal.read_text().replace('"result": "no"', '"result": "undecided"'))
    report = envykit.verify_reduction("is-to-max-envy", exhaustive=2, folder=stored, resume=True)
    assert (report.yes, report.no, report.undecided) == (4, 0, 1)


def test_a_journal_of_a_file_that_was_edited_since_is_refused(stored):
    with (stored / "proof.py").open("a") as file:
        file.write("\nRepaired.guards = 2\n")
    with pytest.raises(envykit.InputError, match="code: the saved run"):
        envykit.verify_reduction(f"{stored / 'proof.py'}:Repaired", folder=stored, resume=True)


def test_a_saved_failure_is_resumed_and_replayed(stored):
    name, source = f"{stored / 'proof.py'}:Attempt", envykit.load(stored / "source.json")
    resumed = envykit.verify_reduction(name, trials=8, folder=stored, resume=True)
    replayed = envykit.verify_reduction(name, sources=[source])
    assert resumed.counterexample.answers_differ and replayed.counterexample.answers_differ


def test_pickled_objects_open(stored):
    graph, houses, result, verdict, report = pickle.loads((stored / "objects.pickle").read_bytes())
    assert envykit.solve(graph).witness == ["1", "2"]
    assert envykit.check(houses, result).value == envykit.solve(houses, "envious").value
    assert (result.to_json()["answer"], verdict.ok) == ("optimal", False)
    assert report.to_json()["counterexample"]["answers_differ"]
