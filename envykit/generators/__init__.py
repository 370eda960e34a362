"""Random and hard instances."""
