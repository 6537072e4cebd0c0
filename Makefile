PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCE := app endpoint consortium queries loader store ontology common
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt --config-settings editable_mode=strict

.PHONY: demo quick test lint docs bench clean FORCE

demo: $(VENV)/base
	$(BIN)/unioncat demo $(ARGS)

quick: $(VENV)/dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile -m "not slow" $(ARGS)

test: $(VENV)/dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/docs
	$(BIN)/zensical build --clean --strict

bench: $(VENV)/bench
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf $(VENV) build dist site .cache *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "unioncat needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv $(VENV)

# A strict editable install links each file, so it must be made again when the list of files changes.
$(VENV)/files: FORCE | $(BIN)/pip
	@find $(SOURCE) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@if [ -d build ] && cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(VENV)/base: pyproject.toml constraints.txt $(VENV)/files
	$(INSTALL) -e .
	@touch $@

$(VENV)/dev $(VENV)/docs $(VENV)/bench: $(VENV)/%: pyproject.toml constraints.txt $(VENV)/files
	$(INSTALL) -e '.[$*]'
	@touch $@ $(VENV)/base
