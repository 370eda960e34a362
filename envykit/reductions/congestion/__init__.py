"""Reductions to the congestion model."""
