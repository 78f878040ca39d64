"""Trap records as crews keep them, added up into weekly tables."""
