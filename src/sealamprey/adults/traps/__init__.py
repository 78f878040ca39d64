"""From the records of traps to the runs of streams."""
