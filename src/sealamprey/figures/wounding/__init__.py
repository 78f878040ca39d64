"""Figures of wounds."""
