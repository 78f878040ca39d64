"""Compensation in streams, and what it means for control: Jones and others (2003)."""
