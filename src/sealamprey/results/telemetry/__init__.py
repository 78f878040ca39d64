"""The result tables of telemetry."""
