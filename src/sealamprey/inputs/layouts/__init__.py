"""Other people's layouts, as our tables."""
