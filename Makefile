PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
READY := .venv/.installed
# The tests start hundreds of processes, each of which would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test types pytest sweep test-rendering test-install docs smallest stress sweep-reductions sweep-algorithms sweep-search
.PHONY: benchmark-algorithms benchmark-pipelines benchmark-comparison benchmark-hardness
.PHONY: benchmark-reading benchmark-faults benchmark-explaining benchmark-certificates
.PHONY: benchmark-corners benchmark-cut-short benchmark-resistance benchmark-at-scale benchmark-goods
.PHONY: benchmark-searching benchmark-cubes

# uv installs in a tenth of the time. It does not read pip's settings, so pip steps in if it fails.
$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	($(PIP) uv && $(BIN)/uv pip install --quiet --python $(BIN)/python --editable '.[dev]') \
		|| $(PIP) --editable '.[dev]'
	touch $@

demo: $(READY)
	$(BIN)/envykit solve examples/house.json --question envious
	$(BIN)/envykit solve examples/house.json --question ef --certificate build/demo
	$(BIN)/envykit check build/demo
	$(BIN)/envykit verify clique-to-pef
	@echo "As printed, the same reduction must be refuted (exit code 1):"
	$(BIN)/envykit verify clique-to-pef --as-printed; test $$? -eq 1

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(MAKE) --no-print-directory --jobs 2 types pytest

# Side by side, since mypy uses one core and the tests leave some of both idle.
types: $(READY)
	$(BIN)/mypy

pytest: $(READY)
	$(BIN)/pytest --quiet --numprocesses 2 --dist worksteal

sweep: $(READY)
	$(BIN)/pytest --quiet --numprocesses 2 -m slow

# Needs chromium and pdflatex with TikZ. On Debian:
#   apt-get install chromium texlive-latex-base texlive-pictures texlive-latex-extra
test-rendering: $(READY)
	$(BIN)/pytest --quiet -m rendering tests/drawing

test-install: $(READY)
	$(BIN)/pytest --quiet tests/clean_install.py

docs: $(READY)
	$(BIN)/python tools/pages.py

sweep-reductions: $(READY)
	$(BIN)/python tools/sweep.py

sweep-algorithms: $(READY)
	ENVYKIT_INSTANCES=1000 $(BIN)/pytest --quiet --numprocesses 2 tests/algorithms tests/integer tests/sat \
		tests/problems tests/solving tests/formats/test_samples.py

benchmark-algorithms: $(READY)
	$(BIN)/python -m benchmarks.algorithms

benchmark-pipelines: $(READY)
	$(BIN)/python -m benchmarks.pipelines

benchmark-comparison: $(READY)
	$(BIN)/python -m benchmarks.comparison

benchmark-hardness: $(READY)
	$(BIN)/python -m benchmarks.hardness conflicts

benchmark-reading: $(READY)
	$(BIN)/python -m benchmarks.reading

benchmark-faults: $(READY)
	$(BIN)/python -m benchmarks.faults

stress: $(READY)
	$(BIN)/python -m benchmarks.threads 15

smallest: $(READY)
	$(BIN)/python -m tools.smallest

sweep-search: $(READY)
	ENVYKIT_INSTANCES=1000 $(BIN)/pytest --quiet tests/search

benchmark-explaining: $(READY)
	$(BIN)/python -m benchmarks.explaining

benchmark-certificates: $(READY)
	$(BIN)/python -m benchmarks.certificates

benchmark-cubes: $(READY)
	for mode in easy measure; do $(BIN)/python -m benchmarks.cubes $$mode || exit 1; done

benchmark-cut-short: $(READY)
	$(BIN)/python -m benchmarks.cut_short

benchmark-resistance: $(READY)
	$(PIP) numba
	for step in labels generation table plot; do $(BIN)/python -m benchmarks.resistance $$step || exit 1; done

benchmark-corners: $(READY)
	for corner in long_rankings networks sources; do $(BIN)/python -m benchmarks.corners.$$corner || exit 1; done

benchmark-at-scale: $(READY)
	$(BIN)/python -m benchmarks.comparison.at_scale

benchmark-goods: $(READY)
	$(BIN)/python -m benchmarks.goods

benchmark-searching: $(READY)
	$(BIN)/python -m benchmarks.searching
