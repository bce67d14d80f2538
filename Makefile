PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/runs
	@$(BIN)/python examples/demo.py

test: .venv/develops
	$(BIN)/python -m pytest -n auto

lint: .venv/develops
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/runs: setup.cfg
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/develops: .venv/runs
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev,notebook,cluster]"
	touch $@
