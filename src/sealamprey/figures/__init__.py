"""The figures: one module a subject, and one style."""
