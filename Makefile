PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The solver works on one core; threaded linear algebra only slows parallel tests down.
export OMP_NUM_THREADS = 1
export OPENBLAS_NUM_THREADS = 1
# Without bytecode, every process that a test starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test notebooks test-oldest lint docs benchmark validation

demo: $(VENV)/.installed
	$(BIN)/hotwell optimize flash --set "resource_temperature=300 degF" --set stages=2 \
		--set "condenser_pressures=1 psia" --set turbine_efficiency=0.78

test: $(VENV)/.developer
	$(BIN)/python -m pytest -n auto --dist worksteal -q

notebooks: $(VENV)/.developer
	$(BIN)/python -m pytest -n auto -q --nbmake notebooks

# The lowest version of each dependency that pyproject.toml allows, in an environment of its own.
test-oldest: $(VENV)/.developer
	$(BIN)/python .ci/oldest.py $(VENV)/oldest

lint: $(VENV)/.developer
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.developer
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/site

benchmark: $(VENV)/.developer
	$(BIN)/python benchmarks/against_tespy.py

validation: $(VENV)/.developer
	$(BIN)/python benchmarks/validate.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.developer: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[test,lint,docs]"
	touch $@
