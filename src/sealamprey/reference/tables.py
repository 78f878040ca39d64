"""The page of input tables, from their schemas."""

import math

from sealamprey.inputs.layouts.commission import LAYOUTS
from sealamprey.inputs.schema import InputColumn, InputTable
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.inputs.tables.catalog import TABLES
from sealamprey.reference.markdown import code, generated_from, row

_KINDS = {"code": "name or code", "count": "whole number", "boolean": "true or false"}


def tables_page() -> str:
    lines = [
        "# Input tables",
        "",
        generated_from("src/sealamprey/inputs/tables/"),
        "",
        "Other columns are ignored. A key identifies a row; without one, equal rows are real.",
        "Another header is read only where the file lacks the column's own.",
        "[Field files](field-files.md) tells how files are read.",
    ]
    for table in TABLES.values():
        if table.of_shapes:
            named = [
                f" Each has the property `{c.name}`, or {code(c.aliases, ' or ')}."
                for c in table.columns
            ]
            lines += [
                "",
                f"## `{table.name}`",
                "",
                f"{table.about}.{''.join(named)} See [Maps](maps.md).",
            ]
            continue
        key = f"Key: {', '.join(table.key)}" if table.key else "No key"
        key += f", in rows that give `{table.keyed_by}`" if table.keyed_by else ""
        lines += ["", f"## `{table.name}`", "", f"{table.about}. {key}.", ""]
        lines += [row("Column", "Needed", "Holds", "Meaning", "Other headers"), row(*["---"] * 5)]
        lines += [
            row(f"`{c.name}`", _needed(table, c), _holds(c), _meaning(c), code(c.aliases, ", "))
            for c in table.columns
        ]
        if table.adds:
            adds = code(table.adds, ", ")
            lines += ["", f"Where an ignored column tells rows with one key apart, {adds} add up."]
        if table.name in TRAP_TABLES:
            lines += ["", "[Trap records](trap-records.md) tells how the rows become weeks."]
        for layout in LAYOUTS.get(table.name, ()):
            headers = ", ".join(
                f"`{c.spellings[0]}`" + " (needed)" * c.required for c in layout.columns
            )
            lines += ["", f"The Commission's layout ({layout.name}): {headers}."]
    return "\n".join(lines) + "\n"


def _needed(table: InputTable, column: InputColumn) -> str:
    for forms in table.forms:
        if column.name in forms[0]:
            others = [code(form, " and ") for form in forms[1:]]
            return "" if "" in others else f"yes, or {' or '.join(others)}"
    return "yes" * column.required


def _holds(column: InputColumn) -> str:
    if column.choices:
        return " or ".join(dict.fromkeys(column.choices.values()))
    kind = _KINDS.get(column.kind, column.kind) + " above 0" * column.positive
    return kind + (f", up to {column.most:g}" if column.most else "")


def _meaning(column: InputColumn) -> str:
    if column.empty_means:
        return f"{column.about}. An empty cell is {column.empty_means}: its row is set aside"
    if column.default is None or column.default is math.nan:
        return column.about
    default = "false" if column.kind == "boolean" else column.default
    return f"{column.about}. An empty cell is {default}"
