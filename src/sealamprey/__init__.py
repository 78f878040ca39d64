"""Sea lamprey stock assessment, from raw field files to estimates, figures and a report."""
