"""The result tables of recruitment."""
