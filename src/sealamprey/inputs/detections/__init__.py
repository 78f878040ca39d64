"""The same path for detections, in DuckDB."""
