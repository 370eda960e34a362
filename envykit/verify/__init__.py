"""Testing reductions, and certificate folders."""
