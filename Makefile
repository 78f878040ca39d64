PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
VALIDATOR := .venv/validator
OLDEST := .venv/oldest
COMPILE := $(BIN)/uv pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet
# Threads of BLAS would only spin, and a third worker fills the waits.
PYTEST := OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 3 --dist worksteal

.PHONY: run test test-system quick lint bench docs install lock oldest

run: $(INSTALLED)  ## Build every result of config.yaml
	@$(BIN)/sealamprey run

test: $(INSTALLED) $(VALIDATOR)/installed  ## Test the methods, the readers and the commands
	$(PYTEST) -m "not system"

test-system: $(INSTALLED)  ## Test whole assessments, Windows, Slurm, interruptions and the upgrade
	$(PYTEST) -m system

quick: $(INSTALLED)  ## Run the tests that need no workflow run, and are not slow
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal -m "not workflow and not slow"

lint: $(INSTALLED)  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PATH="$$PWD/$(BIN):$$PATH" $(BIN)/snakefmt --check Snakefile rules
	$(BIN)/lint-imports

bench: $(INSTALLED)  ## Measure speed, memory, bias and coverage
	$(BIN)/python -m benchmarks $(ONLY)

docs: $(INSTALLED)  ## Rewrite the reference pages and the picture of the rules
	$(BIN)/python -m sealamprey.reference docs

install: $(INSTALLED)

$(INSTALLED): requirements.lock pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13) and "sealamprey needs Python 3.11 to 3.13. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-deps --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@

$(VALIDATOR)/installed: tests/validator.lock
	$(PYTHON) -m venv $(VALIDATOR)
	$(VALIDATOR)/bin/python -m pip install --quiet --no-deps --requirement $<
	touch $@

lock: | $(BIN)/uv  ## Pin the dependencies again
	$(COMPILE) pyproject.toml --all-extras --output-file requirements.lock
	$(COMPILE) --group validator --output-file tests/validator.lock

$(BIN)/uv:
	$(MAKE) install

oldest: $(INSTALLED)  ## Test the oldest version of each package that pyproject.toml allows
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(OLDEST)
	$(BIN)/uv pip compile pyproject.toml --resolution lowest-direct --quiet \
		--python $(OLDEST)/bin/python --output-file $(OLDEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(OLDEST)/bin/python --requirement $(OLDEST)/pins.txt --editable '.[dev]'
	OMP_NUM_THREADS=1 $(OLDEST)/bin/python -m pytest -n 2 --dist worksteal -m "not workflow and not slow"
	$(OLDEST)/bin/sealamprey init $(OLDEST)/example --example
	$(OLDEST)/bin/sealamprey run --directory $(OLDEST)/example
	$(OLDEST)/bin/sealamprey export --directory $(OLDEST)/example $(OLDEST)/example.zip
