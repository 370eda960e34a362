"""Choosing a method, running it, and checking what it finds."""
