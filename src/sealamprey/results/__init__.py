"""Every result table, declared once: one module for each part of a subject."""
