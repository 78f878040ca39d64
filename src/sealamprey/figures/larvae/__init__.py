"""Figures of larvae."""
