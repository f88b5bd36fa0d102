PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
CHECK_PYTHON := import shutil, sys; \
    works = (3, 11, 5) <= sys.version_info and (sys.version_info < (3, 14) or shutil.which("cc")); \
    works or sys.exit("slowfade needs Python 3.11.5 to 3.13, or a C compiler with a later one; try make PYTHON=python3.13")

.PHONY: all replication publish notebooks setup test lint bench docs clean

all: $(READY)
	$(BIN)/python -m snakemake --cores all

replication: $(READY)
	$(BIN)/python -m snakemake replication --cores all

publish: all
	$(BIN)/python docs/refresh.py
	$(BIN)/python docs/publish.py

notebooks: all
	$(BIN)/python -m jupyterlab notebooks

setup: $(READY)

$(READY): requirements.lock pyproject.toml
	@$(PYTHON) -c '$(CHECK_PYTHON)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -r requirements.lock
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	$(BIN)/python -m compileall -q src
	touch $@

test: $(READY)
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow/rules

bench: $(READY)
	$(BIN)/python benchmarks/solvers.py
	$(BIN)/python -m pip install --quiet mdpsolver==0.10.2
	$(BIN)/python benchmarks/without_bounds.py
	$(BIN)/python benchmarks/answers.py
	$(BIN)/python benchmarks/simulation.py
	PYTHONPATH=tests $(BIN)/python benchmarks/agreement.py
	$(BIN)/python benchmarks/scaling.py
	$(BIN)/python benchmarks/aging.py
	$(BIN)/python benchmarks/storage.py
	$(BIN)/python benchmarks/storage_lfp.py
	$(BIN)/python docs/refresh.py

docs: $(READY)
	$(BIN)/python docs/refresh.py

clean:
	rm -rf results .snakemake
