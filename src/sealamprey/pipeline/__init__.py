"""The workflow's plumbing: configuration, steps, fingerprints and provenance."""
