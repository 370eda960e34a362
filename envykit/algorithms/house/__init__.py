"""The algorithms for the house model, in the order in which `auto` tries them."""

from envykit.methods import Method

METHODS: tuple[Method, ...] = ()
