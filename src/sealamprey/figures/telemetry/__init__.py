"""Figures of telemetry."""
