"""Every setting, with its default, its limits and its documentation: one module a subject."""
