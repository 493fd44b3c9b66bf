# `make paper` prints the tables of docs/paper.md, and `make paper-pictures` redraws its pictures.

PAPER_PACKAGES := python3-numpy python3-scipy python3-requests python3-jsonschema python3-psycopg2
PAPER_PYTHON = PYTHONPATH=tests/api:tests/api/numerics $(PYTHON)

.PHONY: paper paper-pictures

paper: ready
	$(NEED) $(PAPER_PACKAGES)
	@$(PAPER_PYTHON) tests/paper/tables.py

paper-pictures: ready
	$(NEED) $(PAPER_PACKAGES) python3-matplotlib
	$(PAPER_PYTHON) tests/paper/pictures.py docs/images
