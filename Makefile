# Aliases only: each target is one command, so nothing is lost without make.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
STUDIES := $(shell ls notebooks | sed -n 's/^[0-9][0-9]_\(.*\)\.ipynb$$/\1/p')
WORKERS := -n auto --maxprocesses 4 --dist worksteal
# uv installs in seconds where pip takes over a minute; pip is the fallback.
install = $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode $(1) \
	|| $(BIN)/python -m pip install --quiet $(1)
# In an iCloud folder, Python may skip the hidden file that links the environment to this checkout.
export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

.PHONY: reproduce reference test quick lint mypy pytest docs lab bench lock lowest help $(STUDIES)

reproduce: $(READY) ## run every study into figures/ and check every printed number (the default)
	$(BIN)/navrel reproduce

$(STUDIES): $(READY)
	$(BIN)/navrel reproduce $@

reference: $(READY) ## make the results in figures/ the reference tables of `navrel verify`
	$(BIN)/python -m navrel.stored.reference figures

test: lint mypy ## linter, type checker, import rules and every test
	sh tests/install_tools.sh
	$(BIN)/pytest $(WORKERS)

quick: $(READY) ## the tests that need no kernel or browser
	$(BIN)/pytest $(WORKERS) -m "not slow"

lint: $(READY) ## linter and import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports

mypy: $(READY)
	$(BIN)/mypy

pytest: $(READY)
	$(BIN)/pytest $(WORKERS)

docs: $(READY) ## rewrite the parts of the manual that are derived from the code
	cd tests && $(abspath $(BIN))/python -m support.reference

lab: $(READY) ## open the notebooks in JupyterLab
	$(BIN)/jupyter lab $(LAB_OPTIONS)

bench: $(READY) ## benchmarks; FYFFE=path/to/table.csv adds the allocation rows
	$(call install,-c requirements.lock -r benchmarks/requirements.txt)
	$(BIN)/python -m benchmarks $(if $(FYFFE),--fyffe "$(FYFFE)") $(BENCH_OPTIONS)

lock: $(READY) ## pin the dependencies of pyproject.toml in requirements.lock, and check their wheels
	$(BIN)/uv pip compile --quiet pyproject.toml --extra lab --group test --universal \
		--python-version 3.11 --fork-strategy fewest --no-header --no-annotate -o requirements.lock
	UV=$(BIN)/uv sh tests/check_wheels.sh

lowest: $(READY) ## run every study at the lowest versions that pyproject.toml allows
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(VENV)-lowest
	$(BIN)/uv pip install --quiet --python $(VENV)-lowest --compile-bytecode --only-binary :all: \
		--resolution lowest-direct -r pyproject.toml -e .
	$(VENV)-lowest/bin/navrel reproduce --out $(VENV)-lowest/figures

help: ## this list
	@sed -n 's/^\([a-z]*\):.*## /make \1: /p' Makefile
	@echo "make STUDY: one of $(STUDIES)"

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("navrel needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	-$(BIN)/python -m pip install --quiet --disable-pip-version-check $(shell grep '^uv==' requirements.lock)
	@echo "Installing requirements.lock"
	@$(call install,--only-binary :all: -r requirements.lock) || { \
		echo "The pinned packages could not be installed. If the network works, this Python or"; \
		echo "system has no wheels for them: docs/install.md says what to do."; exit 1; }
	$(call install,--no-deps --no-build-isolation -e .)
	$(BIN)/python -m compileall -q navrel
	touch $@
