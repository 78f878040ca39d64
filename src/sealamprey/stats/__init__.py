"""Statistics that the subjects share."""
