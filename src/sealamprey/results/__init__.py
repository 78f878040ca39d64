"""Every result table and status, declared once: one module for each part of a subject."""
