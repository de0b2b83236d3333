PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
DEVELOPING := .venv/.developing
LINTING := node_modules/.installed
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test lint wheel-check lowest-check windows-bundle wine-check

demo: $(INSTALLED)
	$(BIN)/liqmap demo demo

test: $(DEVELOPING)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

lint: $(DEVELOPING) $(LINTING)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint pipeline
	npx prettier --check "pipeline/**/*.js"

# The wheel must work in a clean environment, away from the checkout.
wheel-check:
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(PYTHON) -m venv "$$away/env"; \
	"$$away/env/bin/pip" wheel --quiet --no-deps --wheel-dir "$$away" .; \
	"$$away/env/bin/pip" install --quiet --constraint constraints.txt "$$away"/*.whl; \
	cd "$$away"; env/bin/liqmap demo; test -s demo/output/current/index.html

# The lower bounds in pyproject.toml must be true.
lowest-check: $(DEVELOPING)
	set -e; away=$$(mktemp -d); trap 'rm -rf "$$away"' EXIT; \
	$(PYTHON) -m venv --without-pip "$$away/env"; \
	$(BIN)/uv pip install --quiet --native-tls --python "$$away/env" --resolution lowest-direct '.[response]'; \
	cd "$$away"; env/bin/python $(abspath tests/compatibility/lowest_versions.py)

# Both need micromamba, and the second Wine.
windows-bundle: $(DEVELOPING)
	$(BIN)/python windows/build_bundle.py

wine-check: $(DEVELOPING)
	PYTHON=$(abspath $(BIN))/python windows/wine-check

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "The pinned versions need Python 3.11 to 3.14: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(PIP) --editable '.[response]'
	$(BIN)/python -m compileall -q pipeline
	touch $@

$(DEVELOPING): $(INSTALLED)
	$(PIP) --editable '.[dev]'
	touch $@

$(LINTING): package.json
	npm install --no-package-lock --no-audit --no-fund
	touch $@
