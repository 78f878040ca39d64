"""Figures of adults."""
