"""The Adult Index: its streams' contributions, the five lakes, and their status."""
