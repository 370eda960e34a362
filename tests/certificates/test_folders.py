import json
import shutil
from pathlib import Path
from random import Random

import pytest

from envykit.certificates.folders import check_certificate, write_certificate
from envykit.errors import InputError
from envykit.formats import load, save
from envykit.generators.small import small_problem
from envykit.problems import QUESTIONS, HouseInstance, NetworkInstance
from envykit.problems.sampling import names
from envykit.solving.answering import solve
from tests.support import data_file


def ring(seed):
    """Its optimum takes a real proof, not unit propagation alone."""
    rng, agents, items = Random(seed), names("a", 7), names("o", 7)
    edges = [(agents[i], agents[i - step]) for i in range(7) for step in (1, 2)]
    preferences = {a: items[:2] + rng.sample(items[2:], 5) for a in agents}
    return NetworkInstance(agents, items, preferences, edges, question="envious")


def certified(problem, folder):
    write_certificate(problem, solve(problem), folder)
    assert check_certificate(folder), problem
    return folder


@pytest.fixture
def folder(tmp_path):
    return certified(ring(1), tmp_path / "out")


def edit_result(folder, **changes):
    path = folder / "result.json"
    record = json.loads(path.read_text()) | changes
    path.write_text(json.dumps({key: value for key, value in record.items() if value is not None}))
    return record


def rejection(folder):
    verdict = check_certificate(folder)
    assert not verdict
    return verdict.reasons[0]


@pytest.mark.parametrize("question", QUESTIONS, ids=lambda q: f"{q.model}-{q.name}")
def test_every_question_is_certified(question, tmp_path):
    for seed in range(12):
        problem = small_problem(Random(seed), question.model, question.name)
        certified(problem, tmp_path)
        result = solve(problem)
        assert (tmp_path / "proof.drat").exists() == (result.answer == "no" or bool(result.value))


def test_a_negative_bound_is_refuted(tmp_path):
    assert (certified(ring(1).asking(bound=-1), tmp_path) / "proof.drat").exists()


def test_a_changed_allocation(folder):
    allocation = edit_result(folder)["allocation"]
    edit_result(folder, allocation=allocation | {"a1": allocation["a2"]})
    assert "both hold" in rejection(folder)


def test_a_changed_value_or_answer(folder):
    edit_result(folder, value=1)
    assert "not 1" in rejection(folder)
    edit_result(folder, answer="no")
    assert "must be optimal" in rejection(folder)


@pytest.mark.parametrize(
    "damage",
    [
        lambda steps: [],
        lambda steps: ["0"],
        lambda steps: [*steps[: len(steps) // 10], "0"],
        lambda steps: ["-1 0", "0"],
        lambda steps: ["junk"],
        lambda steps: ["99999999999 0", "0"],
    ],
)
def test_a_damaged_proof(folder, damage):
    proof = folder / "proof.drat"
    proof.write_text("\n".join(damage(proof.read_text().splitlines())))
    assert "does not refute" in rejection(folder)


def test_a_proof_of_another_formula(folder, tmp_path):
    other = certified(ring(2), tmp_path / "other")
    shutil.copy(other / "proof.drat", folder)
    assert "does not refute" in rejection(folder)
    shutil.copy(other / "formula.cnf", folder)
    assert "not the encoding" in rejection(folder)


def test_a_swapped_instance_even_with_the_digest_removed(tmp_path):
    certified(ring(1).asking("lef"), tmp_path)
    save(ring(1).asking("lef").replace(edges=[]), tmp_path / "instance.json")
    assert "not the instance" in rejection(tmp_path)
    edit_result(tmp_path, instance_sha256=None)
    assert "not the encoding" in rejection(tmp_path)
    edit_result(tmp_path, encoding={"name": "network/lef", "version": 0})
    assert "finds a solution" in rejection(tmp_path)


def test_an_old_encoding_is_proved_again(folder):
    edit_result(folder, encoding={"name": "network/envious", "version": 0})
    (folder / "formula.cnf").write_text("p cnf 1 2\n1 0\n-1 0\n")
    assert check_certificate(folder)


def test_a_missing_proof(folder):
    (folder / "proof.drat").unlink()
    assert "cannot read proof.drat" in rejection(folder)


def test_the_users_own_files_are_not_overwritten(tmp_path):
    (tmp_path / "formula.cnf").write_text("mine")
    with pytest.raises(InputError, match="no certificate folder"):
        certified(HouseInstance(["a"], ["x"], {}), tmp_path)
    assert (tmp_path / "formula.cnf").read_text() == "mine"


@pytest.mark.parametrize("year", range(1, 9))
@pytest.mark.parametrize("question", ["envious", "max-envy", "total-envy"])
def test_every_glasgow_year_has_a_checked_optimum(year, question, tmp_path):
    instance = load(data_file(f"preflib/00038-0000000{year}.soi")).asking(question)
    assert edit_result(certified(instance, tmp_path))["answer"] == "optimal"


@pytest.mark.parametrize("sample", sorted(Path("tests/samples/certificates").iterdir()), ids=str)
def test_stored_folders_stay_checkable(sample):
    assert check_certificate(sample)
