"""How the command calls Snakemake, and hears what it does."""
