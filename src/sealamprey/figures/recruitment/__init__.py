"""Figures of stock and recruitment."""
