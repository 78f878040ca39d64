"""Ricker curves and what follows from them: Young (2005), chapter 2."""
