"""Larval surveys: gear correction and densities."""
