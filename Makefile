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

.PHONY: demo test lint bench batch batch-results batch-awkward clean
.DELETE_ON_ERROR:

demo: $(BARE)
	@mkdir -p build
	$(BIN)/netfix solve samples/gas.yaml -o build/gas.yaml --html build/gas.html
	@echo
	$(BIN)/netfix check build/gas.yaml

test: $(READY)
	$(BIN)/pytest -q

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# make bench SIZE=full runs the million-arc networks.
bench: $(READY)
	$(BIN)/pip install -q -e ".[fast,bench]"
	@$(BIN)/python -m compileall -q netfix
	$(BIN)/python -m tests.bench $(SIZE) $(PARTS)

clean:
	rm -rf build

$(BARE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	@$(BIN)/python -m compileall -q netfix
	@touch $@

$(READY): $(BARE)
	$(BIN)/pip install -q -e ".[$(EXTRAS)]"
	@touch $@

# make batch IN=dir OUT=dir: OUT gets each repaired network, its result, and summary.csv.
# File names reach the shell only through variables, so none of their characters can act as commands.
export IN OUT
TOOL := $(if $(filter $(BIN)/netfix,$(NETFIX)),$(READY))
KINDS := yaml yml json csv tsv min max dimacs dmx
FIND := find "$$IN/" -maxdepth 1 ! -type d ! -name '.*' ! -name '*.nodes.*' \
	\( $(foreach kind,$(KINDS),-iname '*.$(kind)' -o) -false \)
AWKWARD := -name '*[!A-Za-z0-9._+-]*'
SOLVE = rm -f "$$OUT/$$NAME" "$$OUT/$$NAME.result.json"; \
	$(NETFIX) solve -q $(OPTIONS) --out-dir "$$OUT" --results-dir "$$OUT" -- "$$IN/$$NAME"; test $$? -le 1
export SOLVE_ONE = $(SOLVE)

batch: $(TOOL)
	@test -d "$$IN" || { echo "IN is not a folder" >&2; exit 2; }
	@case "$$IN$$OUT" in *[\ :%]*) echo "make cannot handle spaces, : or % in IN and OUT" >&2; exit 2;; esac
	@test ! "$$IN" -ef "$$OUT" || { echo "OUT must be another folder than IN" >&2; exit 2; }
	@mkdir -p "$$OUT"
	@echo '$(subst ','\'',$(OPTIONS))' > "$$OUT/.options.new"; \
		cmp -s "$$OUT/.options.new" "$$OUT/.options" || cp "$$OUT/.options.new" "$$OUT/.options"; rm "$$OUT/.options.new"
	@+$(MAKE) --no-print-directory -k batch-results IN_BATCH=yes; status=$$?; \
		$(FIND) -exec sh -c 'for f; do cat "$$OUT/$${f##*/}".result.json "$$OUT/$${f##*/}".error.json 2>/dev/null; done; true' - {} + \
		| LC_ALL=C sort | $(NETFIX) summary - > "$$OUT/.summary" || status=2; \
		cmp -s "$$OUT/.summary" "$$OUT/summary.csv" && rm "$$OUT/.summary" || mv "$$OUT/.summary" "$$OUT/summary.csv"; \
		echo "Summary: $$OUT/summary.csv"; exit $$status

ifdef IN_BATCH
NAMES := $(sort $(notdir $(shell IN='$(subst ','\'',$(IN))'; LC_ALL=C $(FIND) ! $(AWKWARD))))

batch-results: $(NAMES:%=$(OUT)/%.result.json) batch-awkward

# make cannot name targets with spaces and the like, so the shell tests those files' dates itself.
batch-awkward:
	@LC_ALL=C $(FIND) $(AWKWARD) -exec sh -c 'status=0; for f; do NAME=$${f##*/}; done="$$OUT/$$NAME.result.json"; \
		if [ ! -e "$$done" ] || [ "$$f" -nt "$$done" ] || [ "$$OUT/.options" -nt "$$done" ] \
		|| [ "$${f%.*}.nodes.$${f##*.}" -nt "$$done" ]; then (eval "$$SOLVE_ONE") || status=2; fi; done; exit $$status' - {} +

.SECONDEXPANSION:
$(OUT)/%.result.json: $(IN)/% $$(wildcard $(IN)/$$(basename $$*).nodes.*) $(OUT)/.options
	@echo "solve $<"; NAME=$*; $(SOLVE)
endif
