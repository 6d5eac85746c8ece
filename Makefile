PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n auto --dist worksteal --durations 10

.PHONY: run test test-full lint check-install bench screenshots

run: .venv/run.stamp
	$(BIN)/eprealize app

test: .venv/dev.stamp
	$(PYTEST) -m "not full"

test-full: .venv/dev.stamp
	$(PYTEST) -m full

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

check-install: .venv/dev.stamp
	$(BIN)/python -m tools.check_install

screenshots: .venv/dev.stamp
	$(BIN)/python -m tools.screenshots

bench: .venv/bench.stamp
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "eprealize needs Python 3.11 or newer. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e .
	touch $@

.venv/%.stamp: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install -e '.[$*]'
	touch $@
