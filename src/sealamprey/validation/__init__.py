"""Our methods on the papers' own data, beside the values that were published."""
