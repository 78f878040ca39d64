"""The result tables of adults."""
