PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint bench

demo: $(VENV)/.run
	mkdir -p build
	$(BIN)/netbrace solve topohub:sndlib/germany50 -k 2 --max-degree 3 -o build/germany50.html
	$(BIN)/netbrace solve examples/links.csv --sites examples/sites.csv -k 2 -o build/example.html

test: $(VENV)/.test
	$(BIN)/python -m solvers.warm_up
	$(BIN)/pytest -q -n 3 --dist worksteal

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ROWS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.test $(VENV)/.lint $(VENV)/.bench: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@
