"""The result tables and statuses of telemetry."""
