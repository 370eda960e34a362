import re
import sys
from pathlib import Path

import pytest

import envykit
from tests.doc_examples import run_examples
from tools.pages import DOCS, PAGES

WITH_EXAMPLES = [
    str(page)
    for page in [Path("README.md"), *sorted(Path("docs").glob("*.md"))]
    if re.search("```(console|python)", page.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("file", PAGES)
def test_generated_pages_are_current(file):
    assert (DOCS / file).read_text(encoding="utf-8") == PAGES[file](), "run `make docs`"


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_print_what_is_shown(page, tmp_path):
    run_examples(page, Path(sys.executable).parent, tmp_path)


def test_links_lead_somewhere():
    for page in [Path("README.md"), *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)


def test_the_python_page_covers_the_public_names():
    text = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in envykit.__all__ if not re.search(rf"`{name}[`(]", text)] == []


def test_the_citation_has_the_current_version():
    assert f"\nversion: {envykit.__version__}\n" in Path("CITATION.cff").read_text()
