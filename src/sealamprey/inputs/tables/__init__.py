"""The schemas of the input tables, one module a subject."""
