"""`--help` shows every flag, and its examples are commands that parse."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from envykit.cli import app
from envykit.cli.catalogue import COMMANDS, SHARED_PANELS

BUILT = typer.main.get_command(app).commands


def help_of(*command):
    done = CliRunner().invoke(app, [*command, "--help"])
    assert done.exit_code == 0, done.output
    return done.stdout


def flags_in(text):
    return re.findall(r"^  (?:-o, )?(--?[a-z][\w-]*)", text, re.M)


def flags_of(name):
    return [each.opts[-1] for each in BUILT[name].params if each.param_type_name == "option"]


def test_every_command_is_listed_with_its_whole_summary():
    listed = re.findall(r"^  ([a-z]+) +(.*)$", help_of(), re.M)
    assert listed == [(name, entry.summary) for name, entry in COMMANDS.items()]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_is_shown_once_and_explained(name):
    assert sorted(flags_in(help_of(name))) == sorted([*flags_of(name), "--help"])
    assert [each.name for each in BUILT[name].params if not each.help] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_every_example_parses(name):
    examples = re.findall(rf"^  envykit {name} (.*)", help_of(name), re.M)
    assert examples
    for example in examples:
        BUILT[name].make_context(name, shlex.split(example))  # raises on bad usage
        assert all(Path(file).exists() for file in re.findall(r"examples/[\w.-]+", example))


def test_panels_name_only_flags_that_exist():
    for name, entry in COMMANDS.items():
        named = " ".join([entry.main_flags, *entry.panels.values()]).split()
        assert set(named) <= set(flags_of(name)), name
    everything = {flag for name in COMMANDS for flag in flags_of(name)}
    assert set(" ".join(SHARED_PANELS.values()).split()) <= everything


def test_solve_shows_its_main_options_first():
    main = ["--question", "--bound", "--time-limit", "--certificate", "--json"]
    assert flags_in(help_of("solve"))[:5] == main


def test_a_flag_that_no_panel_names_is_shown_last(monkeypatch):
    monkeypatch.setitem(COMMANDS, "count", COMMANDS["count"]._replace(main_flags=""))
    assert "--list" in flags_in(help_of("count").partition("Other options:")[2])


def test_a_misspelt_command_gets_a_suggestion():
    done = CliRunner().invoke(app, ["slove"])
    assert done.exit_code == 2 and "'solve'" in done.stderr


def test_a_command_imports_no_other():
    code = (
        "import sys, typer, envykit.cli; typer.main.get_command(envykit.cli.app).commands['solve'];"
        "print(*sys.modules)"
    )
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    modules = {f"envykit.cli.{entry.function.partition(':')[0]}" for entry in COMMANDS.values()}
    assert modules.intersection(imported) == {"envykit.cli.solving"}
