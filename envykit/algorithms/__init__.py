"""The papers' algorithms, one package per model, and brute force."""
