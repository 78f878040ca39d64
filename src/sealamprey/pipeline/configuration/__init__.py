"""What config.yaml asks for, and the files that it names."""
