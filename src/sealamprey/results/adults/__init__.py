"""The result tables and statuses of adults."""
