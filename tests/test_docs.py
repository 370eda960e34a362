import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tools.pages import DOCS, PAGES


@pytest.mark.parametrize("file", PAGES)
def test_generated_pages_are_current(file):
    assert (DOCS / file).read_text(encoding="utf-8") == PAGES[file](), "run `make docs`"


@pytest.mark.parametrize(
    "page", ["README.md", "docs/tutorial.md", "docs/commands.md", "docs/certificates.md"]
)
def test_the_examples_run(page, tmp_path):
    shutil.copytree("examples", tmp_path / "examples")
    blocks = re.findall(r"```(sh|python)\n(.*?)```", Path(page).read_text(encoding="utf-8"), re.S)
    assert blocks
    for language, code in blocks:
        for line in code.splitlines() if language == "sh" else [code]:
            words = ["-m", *shlex.split(line, comments=True)] if language == "sh" else ["-c", line]
            run = subprocess.run([sys.executable, *words], cwd=tmp_path, capture_output=True)
            assert run.returncode == ("# exit 1" in line), (line, run.stderr)
            assert b"Traceback" not in run.stderr
