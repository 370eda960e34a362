import pytest

from envykit.algorithms.congestion import METHODS
from envykit.generators.small import small_congestion
from tests.support import agrees_with_brute_force


@pytest.mark.parametrize(
    ("method", "question"), [(m.name, q) for m in METHODS for q in m.questions]
)
def test_against_brute_force(method, question):
    answers = {"ns": ["yes"], "cp": ["yes", "no"], "ef-tg": ["yes", "no"]}.get(
        question, ["zero", "positive"]
    )
    agrees_with_brute_force(method, lambda rng: small_congestion(rng).asking(question), answers)
