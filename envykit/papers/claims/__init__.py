"""The papers' examples, lemmas and bounds. Each module here lists its own in `CLAIMS`."""
