import json

import typer
from typer.testing import CliRunner

from envykit import load, solve
from envykit.cli.draw import draw
from envykit.cli.generate import generate
from envykit.cli.reproduce import reproduce


def run(command, *arguments):
    app = typer.Typer()
    app.command()(command)
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_a_generated_instance_is_drawn_with_its_result(tmp_path):
    line = run(generate, "network", "--agents", 6, "--answer", "no", "-o", tmp_path, "--json")
    instance = tmp_path / json.loads(line)["file"]
    result = solve(load(instance), "envious")
    (tmp_path / "result.json").write_text(json.dumps(result.to_json()))
    run(draw, instance, tmp_path / "result.json", "-o", tmp_path / "a.svg")
    assert result.value > 0
    assert f"cost {result.value}" in (tmp_path / "a.svg").read_text()


def test_reproduce_prints_the_published_numbers():
    assert "7131.24" in run(reproduce, "lef-networks", "--trials", 2)
