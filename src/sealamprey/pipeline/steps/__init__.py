"""What a script sees, and the workers that run it."""
