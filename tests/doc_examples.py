"""Runs the examples of a page of the docs, in a folder that holds a copy of examples/.

A `console` block has commands after "$ ", each followed by what it prints: standard output, with or
without standard error. "..." stands for anything, and times may differ. A comment on the command
may say `exit N`, or that its `counts vary`. A `python` block is run; or, if its first line is a
comment that names a file, added to that file.
"""

import doctest
import os
import re
import shutil
import subprocess
from pathlib import Path


def run_examples(page, scripts, folder):
    shutil.copytree("examples", folder / "examples")
    text = Path(page).read_text(encoding="utf-8")
    blocks = re.findall(r"```(console|python)\n(.*?)```", text, re.S)
    assert blocks
    for language, code in blocks:
        if language == "console":
            for step in re.split(r"^\$ ", code.replace("\\\n", ""), flags=re.M)[1:]:
                run_command(*step.split("\n", 1), scripts, folder)
        elif file := re.match(r"# (\w+\.py)\b", code):
            with (folder / file[1]).open("a", encoding="utf-8") as growing:
                growing.write(code)
        else:
            done = subprocess.run([scripts / "python", "-c", code], cwd=folder, capture_output=True)
            assert done.returncode == 0, done.stderr.decode()


def run_command(command, shown, scripts, folder):
    environment = os.environ | {"PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        ["bash", "-c", command], cwd=folder, env=environment, capture_output=True, text=True
    )
    code = re.search(r"#.*exit (\d)", command)
    assert done.returncode == (int(code[1]) if code else 0), (command, done.stdout, done.stderr)
    assert "Traceback" not in done.stderr

    def steady(text):
        numbers = (
            r"\d+" if "counts vary" in command else r"\d+\.\d+(?= s\b)|(?<=\"seconds\": )[\d.]+"
        )
        return re.sub(numbers, "0", text)

    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    printed = [done.stdout, done.stderr + done.stdout, done.stdout + done.stderr]
    is_shown = (
        doctest.OutputChecker().check_output(steady(shown), steady(p), flags) for p in printed
    )
    assert any(is_shown), f"$ {command}\n{done.stderr}{done.stdout}"
