# Needs only Python 3.11 or later and make. Every target sets up .venv first.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PIP = $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test test-slow lint env corpus clean fuzz-smoke fuzz-long
.PHONY: fuzz-costs exhaust-costs
.PHONY: fuzz-order exhaust-order exhaust-6 exhaust-labels exhaust-7 exhaust-10
.PHONY: bench bench-zoo bench-mutation bench-reading bench-search bench-cnf bench-million
.PHONY: bench-throughput

run: $(VENV)/.product
	$(BIN)/treecheck check

# The tests start many interpreters, which would each compile the source if they may not cache it.
PYTEST = $(BIN)/python -m compileall -q src && $(BIN)/python -m pytest -n auto --dist worksteal
test: env
	$(PYTEST) -m "not slow"

test-slow: env
	$(PYTEST) -m slow

lint: env
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

env: $(VENV)/.tools

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.tools: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[dev]'
	touch $@ $(VENV)/.product

corpus: env
	$(BIN)/python tools/make_corpus.py instances

fuzz-smoke: $(VENV)/.product
	$(BIN)/treecheck fuzz --seed 1 --cases 800 --out build/fuzz-smoke

# Long runs. docs/evidence.md and docs/performance.md hold their results.
UNORDERED = --problem embed,common,isomorphic,count --features edge-labels,closed
fuzz-long: $(VENV)/.product
	$(BIN)/treecheck fuzz --seed 5 --cases 64000 $(UNORDERED) --timeout 60 --out build/fuzz-long

exhaust-6: $(VENV)/.product
	$(BIN)/treecheck exhaust --max-nodes 6 $(UNORDERED) --timeout 60 --out build/exhaust-6

exhaust-labels: $(VENV)/.product
	$(BIN)/treecheck exhaust --max-nodes 3 $(UNORDERED) --labels all --timeout 60 \
		--out build/exhaust-labels

fuzz-order: $(VENV)/.product
	$(BIN)/treecheck fuzz --seed 5 --cases 50000 --families in-order,included,edit-script \
		--timeout 60 --out build/fuzz-order

# Distances are asked once more with labels and costs drawn at random.
EXHAUST_6 = $(BIN)/treecheck exhaust --max-nodes 6 --timeout 60 --out build/exhaust-order
exhaust-order: $(VENV)/.product
	$(EXHAUST_6) --ordered --problem embed,common,isomorphic,count
	$(EXHAUST_6) --descendants --problem embed,count --features ordered
	$(EXHAUST_6) --costs any --features ordered

ALL_COSTS = --costs by-label,fractions,forbidden --features ordered --timeout 60
exhaust-costs: $(VENV)/.product
	$(BIN)/treecheck exhaust --max-nodes 5 $(ALL_COSTS) --out build/exhaust-costs

fuzz-costs: $(VENV)/.product
	$(BIN)/treecheck fuzz --seed 5 --cases 30000 $(ALL_COSTS) --out build/fuzz-costs

exhaust-7: $(VENV)/.product
	$(BIN)/treecheck exhaust --max-nodes 7 --out build/exhaust-7

exhaust-10: $(VENV)/.product
	$(BIN)/treecheck exhaust --max-nodes 10 --problem embed --mode root \
		--engines reference,sat --out build/exhaust-10

bench: env
	$(BIN)/python -m benchmarks.run

bench-mutation: env
	$(BIN)/python -m benchmarks.mutation

bench-zoo: env
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m benchmarks.zoo

bench-throughput: env
	$(BIN)/python -m benchmarks.throughput

bench-reading: env
	$(BIN)/python benchmarks/reading.py

bench-million: env
	$(BIN)/python -m compileall -q src
	$(BIN)/python -m benchmarks.million

TREEBANK ?= $(wildcard ../shared/data/conllu)
bench-search: env
	$(BIN)/python -m compileall -q src
	$(BIN)/python benchmarks/search.py $(TREEBANK)

CNF ?= $(wildcard ../shared/data/cnf/*.cnf)
bench-cnf: env
	$(BIN)/python benchmarks/cnf.py $(CNF)

clean:
	rm -rf build dist .venv .venv-*

include examples/networkx.mk
include examples/distance.mk
include proof/kernel.mk
