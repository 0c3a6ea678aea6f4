PYTHON ?= python3
BIN := .venv/bin
# Few of the libraries' modules are ever imported, so they are compiled only then.
INSTALL := $(BIN)/pip install --quiet --no-compile --editable
export FROM

.PHONY: demo bladder paper test test-all docs

# The whole job on a simulated cohort.
demo: .venv/.installed
	$(BIN)/cghseg demo --force

# The whole job on the paper's cohort. Offline, add FROM=path/to/CGHdataset.csv.
bladder: .venv/.installed
	$(BIN)/cghseg fetch bladder -o bladder --force $(if $(value FROM),--from "$$FROM")
	$(BIN)/cghseg run bladder/probes.tsv --samples bladder/samples.tsv --group-by stage --patient patient --genome hg17 -o out --force

# dynMKW as published, on that cohort and on the paper's simulations, with the paper's figures.
paper: .venv/.installed
	$(BIN)/cghseg fetch bladder -o bladder --force $(if $(value FROM),--from "$$FROM")
	$(BIN)/cghseg run bladder/probes.tsv --samples bladder/samples.tsv --group-by stage --patient patient --genome hg17 --method paper -o results/paper --force
	$(BIN)/python -m experiments -o results/experiments $(if $(value FROM),--from "$$FROM")

# The tests that are quick, and need nothing but the package.
test: .venv/.installed-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m 'not slow and not external'

# Also the long calibrations, and the tests that need the real data or other programs.
test-all: .venv/.installed-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

# The manual as a site, in build/site. A broken link is an error.
docs: .venv/.installed-docs
	rm -rf build/pages && mkdir -p build/pages
	tar cf - README.md CHANGELOG.md CITATION.cff LICENSE data_fetch/README.md data_fetch/SHA256SUMS \
		docs/*.md docs/guides docs/images notebooks/*.ipynb pipelines/*.yaml pipelines/*.sh | tar xf - -C build/pages
	$(BIN)/zensical build --clean --strict

.venv/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("cghseg needs Python 3.11 or later. Name one with PYTHON=.")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) .
	touch $@

.venv/.installed-%: pyproject.toml | .venv/pyvenv.cfg
	$(INSTALL) '.[$*]'
	touch $@ .venv/.installed
