"""Reductions to the house model."""
