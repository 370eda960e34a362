import pytest

from envykit.verify import planning


@pytest.fixture
def small_budget(monkeypatch):
    """For searches that find nothing, and so spend all of it."""
    monkeypatch.setattr(planning, "BUDGET", planning.BUDGET // 8)
