"""What the tests of cubes share."""

from envykit.sat import cubes
from envykit.solving import with_sat


def make_turns_tiny(monkeypatch):
    """So that small formulas are split into cubes too."""
    monkeypatch.setattr(cubes, "_FEWEST_CONFLICTS", 3)
    monkeypatch.setattr(cubes, "_LONGEST_TURN", 0)
    monkeypatch.setattr(cubes, "_SECONDS_UNSPLIT", 0)
    monkeypatch.setattr(cubes, "_SECONDS_WITHOUT_PROGRESS", 0)
    monkeypatch.setattr(with_sat, "_PATIENCE_BEFORE_CUBES", 1)
