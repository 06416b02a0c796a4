# Needs Python 3.11 or later and make. Each target builds .venv from the lock files first.
PYTHON ?= python3
PORT ?= 8000
# What test, bench and chaos run: the checkout as it is (plain), or a compiled copy, as it is deployed.
BUILD ?= $(if $(filter bench,$(MAKECMDGOALS)),compiled,plain)
BIN := .venv/bin
RUN := $(if $(filter compiled,$(BUILD)),cd .venv/compiled && ../bin,$(BIN))/python -m
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps

unexport PYTHONDONTWRITEBYTECODE  # the tests start Airsel many times over

.PHONY: run test test-slow lint bench chaos lock plain compiled

run: .venv/run.stamp
	@exec $(BIN)/airsel up --demo --port $(PORT)

test: $(BUILD)
	$(RUN) pytest -n 3 --dist loadfile --no-loadscope-reorder -m "not slow" $(ARGS)

test-slow: $(BUILD) .venv/cad-check.stamp
	$(RUN) pytest -n 2 --dist loadfile -m slow $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(BUILD)
	$(RUN) benchmarks $(ARGS)

chaos: $(BUILD)
	$(RUN) tests.chaos $(ARGS)

plain: .venv/dev.stamp

compiled: .venv/wheel.stamp
	rm -rf .venv/compiled
	$(BIN)/python -m zipfile --extract .venv/wheel/*.whl .venv/compiled
	rm -r .venv/compiled/airsel/examples
	cp -R .dockerignore .gitignore $(wildcard *) .venv/compiled

# Needs uv. Versions already locked are kept; pass ARGS=--upgrade to move them.
lock:
	uv pip compile --quiet --universal --python-version 3.11 --no-header pyproject.toml --extra dev -o requirements-dev.lock $(ARGS)
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -c requirements-dev.lock -o requirements.lock
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra cad-check -c requirements-dev.lock -o requirements-cad-check.lock $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Airsel needs Python 3.11 or later: set PYTHON.")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: requirements.lock pyproject.toml | $(BIN)/python
	$(PIP) -r requirements.lock -e .
	@touch $@

.venv/dev.stamp: requirements-dev.lock .venv/run.stamp
	$(PIP) -r requirements-dev.lock
	@touch $@

.venv/cad-check.stamp: requirements-cad-check.lock .venv/dev.stamp
	$(PIP) -r requirements-cad-check.lock
	@touch $@

.venv/wheel.stamp: .venv/dev.stamp hatch_build.py $(shell find airsel -name '*.py')
	rm -rf .venv/wheel
	HATCH_BUILD_HOOKS_ENABLE=1 $(BIN)/hatchling build --target wheel --directory .venv/wheel
	@touch $@
