"""Simulated field data with known truth."""
