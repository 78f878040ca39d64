"""Larval surveys, the population model, forecasts and treatment planning."""
