PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
OLDEST := $(shell sed -n 's/.*passagemath-standard>=\([0-9.]*\).*/\1/p' pyproject.toml)
READY := $(VENV)/.ready

export PATH := $(BIN):$(PATH)
# Most of Sage is never imported, so modules are compiled when they are first used, and not by pip.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo quick test test-long test-oldest lint types pytest doctest docs pictures bench

demo: $(READY)
	$(BIN)/python examples/demo.py

test: lint types pytest doctest docs

# The layers, the public names and a part of the tests, in under a minute.
QUICK := tests/test_package.py tests/test_interface.py tests/counting/test_totals.py tests/series \
	tests/weights/test_step.py tests/sequences/test_fractions_in_z.py

quick: lint types
	$(BIN)/pytest -q -n 2 $(QUICK)

# The tests that repeat a check over many cases, and are too slow for every commit.
test-long: $(READY)
	$(BIN)/pytest -q -n 2 --dist worksteal -m long

# The tests and the doctests again, on the oldest passagemath that pyproject.toml allows.
test-oldest:
	$(MAKE) VENV=.venv-oldest PIN="passagemath-standard==$(OLDEST)" pytest doctest

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(READY)
	$(BIN)/mypy

pytest: $(READY)
	$(BIN)/pytest -q -n 2 --dist worksteal

doctest: $(READY)
	PYTHONPATH=tests $(BIN)/sage -t -p 2 --environment doctest_environment --force-lib sage_motzkin docs/*.rst

docs: $(READY)
	$(BIN)/sphinx-build -q -W --keep-going -b html docs build/html

pictures: $(READY)
	$(BIN)/python docs/pictures.py

# "make bench ONLY=counting" runs one section.
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --no-compile --editable ".[test]" $(PIN)
	touch $@
