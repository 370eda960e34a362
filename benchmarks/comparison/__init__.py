"""envykit beside the models that a researcher would write. See docs/performance.md."""
