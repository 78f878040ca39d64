"""Which tributaries to treat, and whether a lake will reach its target."""
