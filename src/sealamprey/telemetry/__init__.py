"""Acoustic telemetry: detections, dam passage, trap performance and migration routes."""
