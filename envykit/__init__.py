"""Envy-free allocation: solve, certify, and test reductions."""
