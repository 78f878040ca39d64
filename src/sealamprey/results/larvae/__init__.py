"""The result tables and statuses of larvae."""
