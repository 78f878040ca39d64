"""The reference pages and the picture of the rules, which `make docs` writes."""
