"""Reductions to the network model."""
