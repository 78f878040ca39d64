"""Traps, tags and wounds in one Bayesian model."""
