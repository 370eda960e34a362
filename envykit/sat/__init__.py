"""A small CNF builder, one encoder per model, and the PySAT driver."""
