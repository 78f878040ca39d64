"""Lake-wide abundance: from the runs of streams, from tags, and from both."""
