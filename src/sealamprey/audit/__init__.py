"""Questions about finished results: how they were made, and why they changed."""
