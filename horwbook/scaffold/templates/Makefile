PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: book pdf test

book: $(VENV)/.book  ## make book ARGS="--preset quick"
	$(BIN)/horw build $(ARGS)

pdf: $(VENV)/.book
	$(BIN)/horw pdf $(ARGS)

test: $(VENV)/.book  ## executes every chapter with small ensembles, and leaves your build alone
	$(BIN)/horw build --preset quick --out _build/test $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed; try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.book: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	@touch $@
