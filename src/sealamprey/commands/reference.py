"""Templates and reference pages, written from the table schemas and the settings' models.

`python -m sealamprey.commands.reference docs` rewrites the pages.
"""

import json
import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_args, get_origin

from pydantic.fields import FieldInfo

from sealamprey.inputs import limits
from sealamprey.inputs.layouts.commission import LAYOUTS
from sealamprey.inputs.schema import Column, Table
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.settings.catalog import Settings

_GENERATED = "<!-- Written by `make docs` from {}. Edit that, not this page. -->"
_KINDS = {"code": "name or code", "count": "whole number", "boolean": "true or false"}


def table_template(table: Table) -> str:
    return (
        ",".join(column.name for column in table.columns if column.name not in table.passing) + "\n"
    )


def config_template() -> str:
    lines = [
        "# The studies of this assessment. `sealamprey run` builds their results.",
        "format_version: 1",
        "seed: 2026 # The same seed gives the same bootstraps and simulations.",
        "effort: quick # `full` runs at least as many replicates as the papers did.",
        "",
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
            f"      ## {table.about}: {needed}",
            f"      # {table.name}: data/{table.name}.csv",
        ]
    lines += [
        "",
        "# Settings for every study, with their defaults. A study can have its own `settings`.",
        "settings:",
    ]
    defaults = Settings().flat("quick")
    for section, fields in _sections():
        lines.append(f"  {section}:")
        lines += [
            f"    # {name}: {json.dumps(defaults[f'{section}.{name}'])} # {field.description}"
            for name, field in fields.items()
        ]
    return "\n".join(lines) + "\n"


def _sections() -> Iterator[tuple[str, dict[str, FieldInfo]]]:
    return ((name, type(section).model_fields) for name, section in Settings())


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def tables_page() -> str:
    lines = [
        "# Input tables",
        "",
        _GENERATED.format("src/sealamprey/inputs/tables/"),
        "",
        "Other columns are ignored. A key identifies a row; without one, equal rows are real.",
        "Another header is read only where the file lacks the column's own.",
        "[Field files](field-files.md) tells how files are read.",
    ]
    for table in TABLES.values():
        key = f"Key: {', '.join(table.key)}" if table.key else "No key"
        key += f", in rows that give `{table.keyed_by}`" if table.keyed_by else ""
        lines += ["", f"## `{table.name}`", "", f"{table.about}. {key}.", ""]
        lines += [_row("Column", "Needed", "Holds", "Meaning", "Other headers"), _row(*["---"] * 5)]
        lines += [
            _row(f"`{c.name}`", _needed(table, c), _holds(c), _meaning(c), _code(c.aliases, ", "))
            for c in table.columns
        ]
        if table.adds:
            adds = _code(table.adds, ", ")
            lines += ["", f"Where an ignored column tells rows with one key apart, {adds} add up."]
        if table.name in TRAP_TABLES:
            lines += ["", "[Trap records](trap-records.md) tells how the rows become weeks."]
        for layout in LAYOUTS.get(table.name, ()):
            headers = ", ".join(
                f"`{c.spellings[0]}`" + " (needed)" * c.required for c in layout.columns
            )
            lines += ["", f"The Commission's layout ({layout.name}): {headers}."]
    return "\n".join(lines) + "\n"


def _code(names: Iterable[str], between: str) -> str:
    return between.join(f"`{name}`" for name in names)


def _needed(table: Table, column: Column) -> str:
    for forms in table.forms:
        if column.name in forms[0]:
            others = [_code(form, " and ") for form in forms[1:]]
            return "" if "" in others else f"yes, or {' or '.join(others)}"
    return "yes" * column.required


def _holds(column: Column) -> str:
    if column.choices:
        return " or ".join(dict.fromkeys(column.choices.values()))
    kind = _KINDS.get(column.kind, column.kind) + " above 0" * column.positive
    return kind + (f", up to {column.most:g}" if column.most else "")


def _meaning(column: Column) -> str:
    if column.empty_means:
        return f"{column.about}. An empty cell is {column.empty_means}: its row is set aside"
    if column.default is None or column.default is math.nan:
        return column.about
    default = "false" if column.kind == "boolean" else column.default
    return f"{column.about}. An empty cell is {default}"


def settings_page() -> str:
    lines = [
        "# Settings",
        "",
        _GENERATED.format("src/sealamprey/settings/"),
        "",
        "Settings go under `settings` in `config.yaml`, for all studies or for one. Write",
        "`bootstrap.replicates` as `bootstrap: {replicates: 2500}`. An unknown one is an error.",
        "",
        _row("Setting", "Default", "Allowed", "Meaning"),
        _row(*["---"] * 4),
    ]
    quick, full = Settings().flat("quick"), Settings().flat("full")
    for section, fields in _sections():
        for name, field in fields.items():
            key = f"{section}.{name}"
            default = f"`{json.dumps(quick[key])}`".replace('"', "")
            default += f"; `{full[key]}` with `effort: full`" if full[key] != quick[key] else ""
            lines.append(_row(f"`{key}`", default, _allowed(field), field.description or ""))
    lines += ["", "## Limits", "", "Input past a limit is refused, with exit status 2.", ""]
    lines += [_row("What", "Limit"), _row("---", "---")]
    lines += [_row(what, f"{limit:,.0f}") for what, limit in limits.DESCRIBED.items()]
    return "\n".join(lines) + "\n"


def _allowed(field: FieldInfo) -> str:
    annotation: Any = field.annotation
    if get_origin(annotation) is not None and all(isinstance(a, str) for a in get_args(annotation)):
        return ", ".join(get_args(annotation))
    words = {
        "ge": "from {:,}",
        "gt": "above {:,}",
        "le": "to {:,}",
        "max_length": "up to {} values",
    }
    bounds = (
        (text, getattr(rule, name, None)) for rule in field.metadata for name, text in words.items()
    )
    return " ".join(text.format(bound) for text, bound in bounds if bound is not None)


PAGES = {"tables.md": tables_page, "settings.md": settings_page}

if __name__ == "__main__":
    for page, write in PAGES.items():
        Path(sys.argv[1], page).write_text(write(), encoding="utf-8")
