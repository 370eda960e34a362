import json

from envykit.cli import waiting
from envykit.formats import save
from tests.certificates.cases import RIVALS, ring
from tests.support import run, wait_until


def test_check_states_the_theorem_or_says_that_it_is_undecided(tmp_path):
    save(ring(1), tmp_path / "ring.json")
    run("solve", tmp_path / "ring.json", "--certificate", tmp_path / "out")
    record = json.loads(run("check", tmp_path / "out", "--json", "--second-opinion").stdout)
    assert record["ok"] and f"the optimum is {record['value']}" in record["statement"]
    assert "pure Python" in record["evidence"] and isinstance(record["trusted"], list)
    late = json.loads(
        run("check", tmp_path / "out", "--json", "--time-limit", "1e-9", code=3).stdout
    )
    assert (late["ok"], late["statement"]) == (None, None)
    run("check", tmp_path / "out", "--fix", "a1=o1", code=2)


def test_a_result_is_checked_under_the_flags_constraints(tmp_path):
    files = tmp_path / "rivals.json", tmp_path / "result.json"
    save(RIVALS.asking("envious"), files[0])
    files[1].write_text(json.dumps({"allocation": {"ann": "x", "bo": "y"}}))
    run("check", *files, "--fix", "ann=x")
    assert "forbidden" in run("check", *files, "--forbid", "ann=x", code=1).stdout


def test_a_long_wait_shows_the_latest_stage(monkeypatch, capsys):
    monkeypatch.setattr(waiting, "SECONDS_BETWEEN_LINES", 0.001)
    with waiting.showing_progress("out") as report:
        report("reading the proof")
        wait_until(lambda: "s: reading the proof" in capsys.readouterr().err)
