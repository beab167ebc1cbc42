PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LOWEST := $(VENV)/lowest

.PHONY: run test test-long test-lowest lint schema proto node-example

run: $(VENV)/.installed
	$(BIN)/sigdesign design cases/naestved-nykobing.yaml --verify
	@mkdir -p out
	$(BIN)/sigdesign report cases/naestved-nykobing.yaml -o out/report.html

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto -m 'not long'

test-long: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto -m long

# Run it with the lowest Python too: some of these releases have no wheels for a later one.
test-lowest:
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(LOWEST)/bin/uv pip install --python $(LOWEST)/bin/python --resolution lowest-direct -e '.[dev]'
	$(LOWEST)/bin/pytest -n auto -m 'not long'

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

schema: $(VENV)/.installed
	$(BIN)/sigdesign schema -o docs/case.schema.json

proto: $(VENV)/.installed-dev
	$(BIN)/buf format --write proto
	$(BIN)/buf lint proto
	$(BIN)/python proto/generate.py

node-example: docs/examples/node_modules/.installed

docs/examples/node_modules/.installed: docs/examples/package.json
	cd docs/examples && npm install --no-package-lock --ignore-scripts --no-audit --no-fund
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.[dev]'
	@touch $@ $(VENV)/.installed
