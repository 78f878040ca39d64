"""The answers of a study, in one table and in words."""
