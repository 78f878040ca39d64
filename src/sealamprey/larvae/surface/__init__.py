"""Where the larvae are: a spatial model of every sample. The method is the project's own."""
