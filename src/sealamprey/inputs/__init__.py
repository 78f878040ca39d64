"""The reader of field files, and the tables that it knows."""
