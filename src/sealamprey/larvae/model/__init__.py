"""The population model of larvae, its fits and its tables."""
