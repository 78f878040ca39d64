"""What an electrofishing survey says of plots and of the river."""
