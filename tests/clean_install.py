"""`make test-install`. It downloads every dependency twice, so `make test` leaves it out."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import envykit
from tests.doc_examples import run_examples


def wheel(folder):
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder, "."], check=True
    )
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{Path.cwd().as_uri()}"


@pytest.mark.parametrize("requirement", [wheel, git_url])
def test_a_clean_environment_runs_the_readme(requirement, tmp_path):
    scripts = tmp_path / "environment" / "bin"

    def output(program, *arguments, **variables):
        environment = os.environ | variables
        return subprocess.check_output(
            [scripts / program, *arguments], cwd=tmp_path, env=environment, text=True
        )

    subprocess.run([sys.executable, "-m", "venv", scripts.parent], check=True)
    output("pip", "install", requirement(tmp_path))
    package = Path(output("python", "-c", "import envykit; print(envykit.__path__[0])").strip())
    assert package.is_relative_to(tmp_path)
    assert (package / "py.typed").exists()
    assert envykit.__version__ in output("python", "-m", "envykit", "--version")
    completing = {"COMP_WORDS": "envykit sol", "COMP_CWORD": "1"}
    assert output("envykit", _ENVYKIT_COMPLETE="complete_bash", **completing).split() == ["solve"]
    run_examples("README.md", scripts, tmp_path)
    for command, remedy in (
        ("draw examples/house.json -o house.svg", "pip install"),
        ("verify clique-to-pef --scheduler 127.0.0.1:1", "pip install 'dask[distributed]'"),
    ):
        refusal = subprocess.run(
            [scripts / "envykit", *command.split()], cwd=tmp_path, capture_output=True, text=True
        )
        assert (refusal.returncode, remedy in refusal.stderr) == (2, True), refusal.stderr
