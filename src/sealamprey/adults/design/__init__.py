"""Where to spend on traps and on tags."""
