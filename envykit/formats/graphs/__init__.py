"""Graphs and formulas, in the formats that other programs write."""
