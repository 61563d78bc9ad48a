PYTHON ?= python3
DECK ?= framecli/examples/portal.yaml
BIN := .venv/bin

.PHONY: run test lint check bench figures verification wheel clean

run: .venv/.installed-all
	$(BIN)/framecli solve $(DECK)

# The tests start many processes, each of which would compile the source where Python keeps no bytecode.
# A file stays with one worker, since its tests may share their solutions.
test: .venv/.installed-dev
	$(BIN)/python -m compileall -q framecli
	$(BIN)/pytest -q -n 2 --dist loadfile

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check framecli tests
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

check: .venv/.installed-all
	$(BIN)/framecli check decks

bench: .venv/.installed-all .venv-peers/.installed
	$(BIN)/python tests/benchmarks/run.py .venv-peers/bin/python $(ROWS)

figures: .venv/.installed-all
	$(BIN)/python docs/figures/draw.py

verification: .venv/.installed-all
	$(BIN)/python docs/verification.py

wheel: | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check build
	rm -rf dist
	$(BIN)/python -m build --outdir dist . > /dev/null
	@ls dist

clean:
	rm -rf .venv .venv-peers build dist *.egg-info .*_cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "framecli needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# The stem is the extra to install.
.venv/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@

# The solvers that the benchmarks run beside ours.
.venv-peers/.installed:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet --disable-pip-version-check openseespy PyNiteFEA
	@.venv-peers/bin/python -c 'import openseespy.opensees' || \
		{ echo "OpenSeesPy needs system libraries; on Debian: apt-get install libopenblas0-pthread liblapack3"; exit 1; }
	@touch $@
