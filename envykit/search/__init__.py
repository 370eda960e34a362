"""Searching all instances of a size and class for one that has no fair allocation."""

from envykit.search.searching import SearchResult, search

__all__ = ["SearchResult", "search"]
