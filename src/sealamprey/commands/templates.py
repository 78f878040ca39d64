"""What `init` writes: a configuration and an empty file for each table."""

from sealamprey.inputs.schema import InputTable

_TOP = """\
# The studies of this assessment. `sealamprey run` builds their results.
format_version: 1
# title: Sea lamprey assessment # Of the briefing. A study can have a title too,
# notes: notes.md # and notes, in Markdown.
seed: 2026 # The same seed gives the same bootstraps and simulations.
effort: quick # `full` runs at least as many replicates as the papers did.

# Paths start from this file's folder. docs/tables.md describes every table, and templates/ has
# an empty file of each. `sealamprey check --more` says which would allow more results.
"""
_BLANK_STUDY = """\
studies:
  my_study:
    source: Who collected the data, for the report
    inputs: # List each table that you have: as a file, a list of files to stack, or a sheet.
      # streams: data/streams.csv
      # trap_catches: [data/history.csv, data/this year.xlsx]
      # recaptures: {path: data/marking.xlsx, sheet: Recaptures}
"""
_SETTINGS = """
# Settings for every study; a study can have its own too. docs/settings.md lists them all.
settings:
  # stream_runs: {marked_at: elsewhere}
  # treatment: {budget_usd: 500000}
"""


def table_template(table: InputTable) -> str:
    return (
        ",".join(column.name for column in table.columns if column.name not in table.passing) + "\n"
    )


def config_template(studies: str | None = None) -> str:
    """With these studies, or else a blank one to fill in."""
    return _TOP + (studies or _BLANK_STUDY) + _SETTINGS
