# Needs Python 3.11 or later and make. Each target builds .venv from the lock files first.
PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps

unexport PYTHONDONTWRITEBYTECODE  # the tests start Airsel many times over

.PHONY: run test lint bench chaos lock

run: .venv/run.stamp
	@exec $(BIN)/airsel up --demo --port $(PORT)

test: .venv/dev.stamp
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/dev.stamp
	$(BIN)/python -m benchmarks $(ARGS)

chaos: .venv/dev.stamp
	$(BIN)/python -m tests.chaos $(ARGS)

# Needs uv. Versions already locked are kept; pass ARGS=--upgrade to move them.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header pyproject.toml --extra dev -o requirements-dev.lock $(ARGS)
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -c requirements-dev.lock -o requirements.lock

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Airsel needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: requirements.lock pyproject.toml | $(BIN)/python
	$(PIP) -r requirements.lock -e .
	@touch $@

.venv/dev.stamp: requirements-dev.lock .venv/run.stamp
	$(PIP) -r requirements-dev.lock
	@touch $@
