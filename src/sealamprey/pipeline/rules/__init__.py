"""The words of the Snakefile, and the jobs that its rules make of a configuration."""
