PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= fast,test,lint
IN ?= samples
OUT ?= build/batch
OPTIONS ?=

BIN := $(VENV)/bin
NETFIX ?= $(BIN)/netfix
comma := ,
BARE := $(VENV)/.ready
READY := $(BARE)-$(subst $(comma),-,$(EXTRAS))

.PHONY: demo help test quick lint bench batch clean
.DELETE_ON_ERROR:

demo: $(BARE) ## explain and repair a gas network
	@mkdir -p build
	$(BIN)/netfix solve samples/gas.yaml -o build/gas.yaml --html build/gas.html
	@echo
	$(BIN)/netfix check build/gas.yaml

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / {printf "make %-7s %s\n", $$1, $$2}' Makefile

test: $(READY) ## run all the tests
	$(BIN)/pytest -q -n auto

quick: $(READY) ## run a cross-section of the tests
	$(BIN)/pytest -q -n auto tests/test_api.py tests/test_structure.py tests/report tests/proof \
		tests/formats/test_doubts.py tests/formats/test_matrices.py tests/solve/test_reasons.py

lint: $(READY) ## run ruff, radon and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@knotty=$$($(BIN)/radon cc --min D --show-complexity netfix) && test -z "$$knotty" || \
		{ printf '%s\nradon rates these above 20; split them\n' "$$knotty"; exit 1; }
	$(BIN)/mypy

bench: $(READY) ## run the benchmark; SIZE=full for the real sizes, PARTS="..." to choose
	$(BIN)/pip install -q -e ".[fast,bench]"
	@$(BIN)/python -m compileall -q netfix
	$(BIN)/python -m tests.bench $(SIZE) $(PARTS)

# The folders reach the shell only through variables, so none of their characters can act as commands.
export IN OUT
batch: $(if $(filter $(BIN)/netfix,$(NETFIX)),$(READY)) ## repair what changed in IN=folder into OUT=folder, with OPTIONS="..."
	@$(NETFIX) batch $(patsubst -j%,--jobs %,$(filter-out -j,$(filter -j%,$(MAKEFLAGS)))) $(OPTIONS) -- "$$IN" "$$OUT"

clean: ## remove the build folder
	rm -rf build

$(BARE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	@$(BIN)/python -m compileall -q netfix
	@touch $@

$(READY): $(BARE)
	$(BIN)/pip install -q -e ".[$(EXTRAS)]"
	@touch $@
