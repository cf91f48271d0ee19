# Every target makes what it needs: only Python 3.11+, make and a C compiler have to be installed.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
C_FILES := $(shell find csrc -name '*.[ch]' -o -name '*.inc')
CYTHON_FILES := $(shell find src -name '*.pyx' -o -name '*.pxd' -o -name '*.pxi')

.PHONY: demo test test-c lint docs data bench compare experiments weights validate wheels clean
.PHONY: check-portability check-distribution check-windows check-arm check-minimums

demo: $(VENV)/installed
	$(BIN)/qrsfast demo

test: $(VENV)/installed $(VENV)/group-test test-c
	$(BIN)/pytest -n auto

test-c:
	$(MAKE) -C csrc test

lint: $(VENV)/installed $(VENV)/group-lint $(VENV)/group-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python -m training --check
	CLANG_FORMAT=$(abspath $(BIN))/clang-format scripts/check-format
	scripts/check-javascript

# A warning is an error, such as a page that docs/index.md does not list.
docs: $(VENV)/installed $(VENV)/group-docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/site
	@echo "Open build/site/index.html"

# make data [NAMES="mitdb svdb"], into $QRSFAST_DATA
data: $(VENV)/installed $(VENV)/group-data
	$(BIN)/python -m scripts.download $(NAMES)

bench: $(VENV)/installed $(VENV)/group-bench
	$(BIN)/pytest benchmarks --capture=no --benchmark-columns=min,median,rounds --benchmark-sort=min

experiments: $(VENV)/installed $(VENV)/group-bench
	$(BIN)/python -m experiments --docs docs/papers

# make compare DIR=folder/of/annotated/records [OPTIONS="--channel 1"]
compare: $(VENV)/installed $(VENV)/group-bench
	$(BIN)/python -m benchmarks.compare "$(DIR)" $(OPTIONS)

# make weights [MODELS="labels rhythm"], or MODELS=--stale
weights: $(VENV)/installed $(VENV)/group-train
	$(BIN)/python -m training --rebuild "$(MAKE) $(VENV)/installed" $(MODELS)

# The figures of docs/models.md. It writes no weights.
validate: $(VENV)/installed $(VENV)/group-train
	set -e; for model in watch labels block rhythm waves; do $(BIN)/python -m training.$$model --cross-validate; done
	$(BIN)/python -m training.hazards
	$(BIN)/python -m training.flags

# make wheels [PLATFORMS="win_amd64 win_arm64"], into wheelhouse/. It and the next three need micromamba.
wheels: $(VENV)/group-wheels
	$(BIN)/python -m scripts.wheels $(PLATFORMS)

check-windows check-arm check-minimums: $(VENV)/group-wheels
	$(BIN)/python -m scripts.wheels.trials $(@:check-%=%)

check-portability check-distribution: $(VENV)/group-release
	PYTHON=$(abspath $(BIN))/python scripts/$@

clean:
	rm -rf $(VENV) build dist wheelhouse src/*.egg-info $(shell find src -name '*.so')

$(VENV)/created:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet 'pip>=25.1'
	touch $@

$(VENV)/installed: $(VENV)/created pyproject.toml setup.py $(C_FILES) $(CYTHON_FILES)
	$(BIN)/pip install --quiet --editable .
	touch $@

.PRECIOUS: $(VENV)/group-%
$(VENV)/group-%: $(VENV)/created pyproject.toml
	$(BIN)/pip install --quiet --group $*
	touch $@
