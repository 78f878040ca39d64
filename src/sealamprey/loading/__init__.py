"""What several steps of a subject read from their Step in the same way."""
