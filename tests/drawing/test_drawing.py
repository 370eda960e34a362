from random import Random

import pytest

from envykit import HouseInstance, InputError, Solution, solve, verify_reduction
from envykit.drawing import draw
from envykit.drawing.report import html_report
from envykit.drawing.scenes import scene_of
from envykit.generators.small import small_problem
from envykit.reductions.registry import configured

RIVALS = HouseInstance(["ann", "$b_$"], ["x", "y"], {"ann": ["x"], "$b_$": ["x"]})


def test_arrows_run_from_the_envious_to_the_envied():
    scene = scene_of(RIVALS.asking("envious"), Solution({"ann": "y", "$b_$": "x"}))
    assert scene.envy == [("ann", "$b_$")]
    assert [key for key, node in scene.nodes.items() if node.look == "envious"] == ["ann"]
    assert scene.title == "house envious: cost 1"


@pytest.mark.parametrize(
    ("model", "question"),
    [
        ("house", "envious"),
        ("network", "location-lef"),
        ("sharing", "prop"),
        ("congestion", "unsatisfied"),
        ("graph", "clique"),
        ("formula", "sat"),
        ("x3c", "x3c"),
    ],
)
def test_every_model_is_drawn(model, question, tmp_path):
    problem = small_problem(Random(5), model, question)
    draw(problem, tmp_path / "a.svg", solve(problem))
    assert f"{model} {question}" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(("name", "magic"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_the_ending_chooses_the_format(name, magic, tmp_path):
    draw(RIVALS, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_other_endings_are_refused(tmp_path):
    with pytest.raises(InputError, match="must end in"):
        draw(RIVALS, tmp_path / "a.gif")
    assert not list(tmp_path.iterdir())


def test_report_embeds_its_picture_and_escapes_names():
    reduction = configured("clique-to-pef", 0, True, {})
    refuted = verify_reduction(reduction).to_json()
    page = html_report([refuted, refuted | {"name": "<script>"}], [reduction])
    assert page.count('src="data:image/svg+xml') == page.count("src=") == 1
    assert "<script>" not in page
    assert "&lt;script&gt;" in page
