"""The result tables of larvae."""
