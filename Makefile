PYTHON ?= python3
DECK ?= framecli/examples/portal.yaml
BIN := .venv/bin

.PHONY: run test lint check wheel clean

run: .venv/.installed-all
	$(BIN)/framecli solve $(DECK)

test: .venv/.installed-dev
	$(BIN)/pytest -q

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check framecli tests
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check: .venv/.installed-all
	$(BIN)/framecli check decks

wheel: .venv/.installed-dev
	rm -rf dist
	$(BIN)/python -m build --outdir dist . > /dev/null
	@ls dist

clean:
	rm -rf .venv build dist *.egg-info .*_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "framecli needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# The stem is the extra to install.
.venv/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@
