"""Passage at dams and traps: Holbrook (2015), chapter 1."""
