"""Each status, declared once. Its place is its gravity."""
