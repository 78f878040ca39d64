"""The HTML and Word reports."""
