"""The result tables and statuses of recruitment."""
