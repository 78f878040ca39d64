"""What `init` writes: a configuration and an empty file for each table."""

import json

from sealamprey.inputs.schema import InputTable
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.settings.catalog import Settings


def table_template(table: InputTable) -> str:
    return (
        ",".join(column.name for column in table.columns if column.name not in table.passing) + "\n"
    )


def config_template(studies: str | None = None) -> str:
    """With these studies, or else a blank one to fill in."""
    lines = [
        "# The studies of this assessment. `sealamprey run` builds their results.",
        "format_version: 1",
        "# title: Sea lamprey assessment # Of the briefing. A study can have a title too,",
        "# notes: notes.md # and notes, in Markdown.",
        "seed: 2026 # The same seed gives the same bootstraps and simulations.",
        "effort: quick # `full` runs at least as many replicates as the papers did.",
        "validation: false # `true` sets our values beside the papers' in every run.",
        "",
        *([studies.rstrip()] if studies else _blank_study()),
        *_settings(),
    ]
    return "\n".join(lines) + "\n"


def _blank_study() -> list[str]:
    lines = [
        "studies:",
        "  my_study:",
        "    source: Who collected the data, for the report",
        "    # Take the # from each table that you have. Paths start from this file's folder, and",
        "    # templates/ shows each table's columns. A table can be a file, a list of files to",
        "    # stack, or a sheet: {path: data/survey.xlsx, sheet: Catch}",
        "    ## A file with other headers, or with more than the table, can go in as it is:",
        "    ##   {path: data/export.csv, columns: {date: visitTime, unmarked: n},",
        "    ##    values: {stream: Alder}, where: {species: Sea lamprey}}",
        "    inputs:",
    ]
    for table in TABLES.values():
        needed = ", ".join(column.name for column in table.columns if column.required)
        lines += [
            f"      ## {table.about}" + f": {needed}" * bool(needed),
            f"      # {table.name}: data/{table.name}.{'geojson' if table.of_shapes else 'csv'}",
        ]
    return lines


def _settings() -> list[str]:
    lines = [
        "",
        "# Settings for every study, with their defaults. A study can have its own `settings`.",
        "settings:",
    ]
    defaults = Settings().flat("quick")
    for section, fields in Settings.sections().items():
        lines.append(f"  {section}:")
        lines += [
            f"    # {name}: {json.dumps(defaults[f'{section}.{name}'])} # {field.description}"
            for name, field in fields.items()
        ]
    return lines
