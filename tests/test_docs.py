import re
import sys
from pathlib import Path

import pytest
import typer

import envykit
from envykit.cli import app
from tests.doc_examples import run_examples
from tools.pages import PAPERS, papers_page

PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in [Path("README.md"), *sorted(Path("docs").glob("*.md"))]
}
WITH_EXAMPLES = [
    str(page) for page, text in PAGES.items() if re.search("```(console|python)", text)
]
REFERENCE = PAGES[Path("docs/commands.md")]


def test_generated_pages_are_current():
    assert PAPERS.read_text(encoding="utf-8") == papers_page(), "run `make docs`"


@pytest.mark.parametrize("page", WITH_EXAMPLES)
def test_the_examples_print_what_is_shown(page, tmp_path):
    run_examples(page, Path(sys.executable).parent, tmp_path)


def anchors(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)
    headings = re.findall(r"^#+ (.*)", prose, re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", text):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            assert not anchor or anchor in anchors(target), (page, file, anchor)


def test_the_readme_leads_to_every_page():
    readme, *others = PAGES
    assert [page for page in others if f"]({page.as_posix()})" not in PAGES[readme]] == []


def test_the_reference_covers_the_public_names():
    assert [name for name in envykit.__all__ if not re.search(rf"`{name}[`(]", REFERENCE)] == []


def test_the_reference_has_each_commands_flags():
    def flags_in(text):
        return set(re.findall(r"`(--?[a-z][\w-]*)", text))

    elsewhere = {"--json", "--jobs", "--scheduler", "--resume", "--limit-factor"}
    elsewhere |= flags_in(PAGES[Path("docs/reading.md")])
    for name, command in typer.main.get_command(app).commands.items():
        cells = re.findall(rf"^\| `{name}\b.* \| .* \|(.*)\|$", REFERENCE, re.M)
        listed = flags_in(" ".join(cells))
        real = {each.opts[0] for each in command.params if each.param_type_name == "option"}
        assert cells and real - elsewhere <= listed <= real, (name, (real - elsewhere) ^ listed)


def test_the_citation_has_the_current_version():
    assert f"\nversion: {envykit.__version__}\n" in Path("CITATION.cff").read_text()
