"""Reductions to the sharing model."""
