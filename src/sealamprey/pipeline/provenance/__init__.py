"""What each job is, the record that it leaves, and whether its results still match that."""
