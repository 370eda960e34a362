"""Testing reductions."""
