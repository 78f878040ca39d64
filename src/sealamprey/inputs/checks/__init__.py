"""Checks across rows and tables, one module a subject."""
