"""The assessment folder: its lock, what blocks a result, and what is left over."""
