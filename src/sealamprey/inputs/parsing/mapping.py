"""A file's `columns`, `values` and `where`: how its entry in config.yaml maps it to our table."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.files.sheet import Cell, Unreadable, is_error
from sealamprey.inputs.options import InputFile, unknown_column
from sealamprey.inputs.parsing.cells import BOOLEANS, error_fault, is_missing
from sealamprey.inputs.parsing.header import Header, Layout
from sealamprey.inputs.parsing.numbers import to_number
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import InputTable, fold_header, fold_name

#: One letter in nine. "marked" and "unmarked" are less alike than this.
_MISSPELLED = 0.88
_PLACE_AND_TIME = ("lake", "stream", "gear", "trap", "year", "week", "date")


def mapped_layouts(table: InputTable, file: InputFile, others: Sequence[Layout]) -> list[Layout]:
    """Our layout and the table's other ones, each with what the file's entry says."""
    if fault := unknown_column(table, file):
        raise Unreadable(*fault)
    layouts = []
    for layout in (Layout(table.columns, forms=table.forms), *others):
        listed = {column.name for column in layout.columns}
        added = [table.column(n) for n in (*file.columns, *file.values) if n not in listed]
        layouts.append(
            replace(
                layout,
                columns=(*layout.columns, *added),
                mapped=file.columns,
                given=file.values,
                filters=tuple(file.where),
            )
        )
    return layouts


def given_values(
    rows: Rows, header: Header, source: Source, file: InputFile, time_zone: str
) -> dict[str, object] | None:
    """What `values` puts on every row. None if one cannot be read, which `rows` has then heard."""
    if not file.values:
        return {}
    cells = pd.DataFrame([file.values], dtype=object).assign(_source=source, _row=0)
    one = Rows(rows.table, Problems(), cells, read=1)
    columns = [
        replace(column, required=True, default=None, empty_means="", lenient=False)
        for column in map(header.layout.column, file.values)
    ]
    read_values(one, columns, "point", file.date_order, time_zone)
    if not one.problems:
        return dict(one.frame.drop(columns=["_source", "_row"]).iloc[0])
    for fault in one.problems.frame().itertuples():
        message = f"under `values` in config.yaml: {fault.message}"
        about = {"column": fault.column, "value": fault.value, "remedy": fault.remedy}
        rows.problems.add("error", rows.table.name, message, file=source.file, **about)
    return None


def apply_where(rows: Rows, header: Header, source: Source, file: InputFile) -> None:
    """Drop the rows that `where` leaves out, or flag them if the table learns from them."""
    if not file.where or rows.frame.empty:
        return
    kept = np.ones(len(rows.frame), bool)
    of_elsewhere, left_out = ~kept, ~kept
    errors = {}
    for number, (name, wanted) in enumerate(file.where.items()):
        codes, distinct = pd.factorize(rows[f"_where_{number}"])
        matches = _matching_cells(rows, source, name, wanted, list(distinct))
        passes = np.array([cell in matches for cell in distinct], dtype=bool)[codes]
        errors[name] = rows[f"_where_{number}"][~passes].loc[lambda c: c.map(is_error).astype(bool)]
        left_out |= ~passes & ~rows.frame.index.isin(errors[name].index)
        kept &= passes
        if _names_place_or_time(header, name):
            of_elsewhere |= ~passes
    for name, cells in errors.items():  # Such a row may be one to keep.
        undecided = cells[cells.index.isin(rows.frame.index[~left_out])]
        for cell, alike in undecided.groupby(undecided):
            fault, where = error_fault(cell), rows.frame.index.isin(alike.index)
            message = f"{fault.message}, so `where` cannot tell whether to keep the row"
            rows.error(where, name, message, fault.remedy, values=alike)
            rows.whole = False
    counts = rows["_row"].map(lambda row: rows.counts.get(row, 1))
    _report_left_out(rows, source, file, kept=int(counts[kept].sum()), read=int(counts.sum()))
    rows.frame["_left_out"] = ~kept
    if not rows.table.keeps_left_out or not kept.any():
        rows.drop(~kept)
    elif rows.table.name == "trap_catches":
        rows.drop(of_elsewhere)  # Another stream, week or trap says nothing about this one.


def _names_place_or_time(header: Header, text: str) -> bool:
    """Whether a header says where or when a row was recorded, and not what was caught."""
    places = [column for column in header.layout.columns if column.name in _PLACE_AND_TIME]
    names = [name for c in places for name in (c.name, *c.aliases, *c.hints)]
    names += [header.layout.mapped.get(column.name, column.name) for column in places]
    return fold_header(text) in map(fold_header, [*names, "site_name"])


def _matching_cells(
    rows: Rows, source: Source, name: str, wanted: Iterable[str], cells: Collection[Cell]
) -> set[Cell]:
    """The distinct cells of a column that `where` keeps."""
    matches: set[Cell] = set()
    unmatched = []
    spelled = {cell: _spelling(cell) for cell in cells}
    for value in wanted:
        spelling = _spelling(value)
        found = {cell for cell in cells if spelled[cell] == spelling}
        # 7 finds 007, and true finds Yes, only where the file has nothing closer.
        found = found or {cell for cell in cells if _same_worth(cell, value)}
        matches |= found
        if not found:
            unmatched.append(value)
    there = ", ".join(repr(shown(cell)) for cell in list(cells)[:12])
    for value in unmatched:
        near = difflib.get_close_matches(value, [shown(cell) for cell in cells], n=1)
        remedy = f"Did you mean {near[0]!r}? " if near else ""
        rows.report_file(
            "error",
            source,
            "`where` asks for a value that no row has" + ", so it keeps no row" * (not matches),
            column=name,
            value=shown(value),
            remedy=f"{remedy}The column holds {there}{', and more' * (len(cells) > 12)}.",
        )
    rows.whole = rows.whole and bool(matches)
    for cell in _misspellings(matches, spelled):
        rows.report_file(
            "warning",
            source,
            "`where` leaves out the rows with this value, which is much like one that it keeps",
            column=name,
            value=shown(cell),
            remedy="If it means the same, list both under `where`.",
        )
    return matches


def _misspellings(matches: set[Cell], spelled: Mapping[Cell, str]) -> list[Cell]:
    """Other cells that are a slip of the hand from a kept one. Other digits make another thing."""
    others = {text: cell for cell, text in spelled.items() if cell not in matches}
    close = [
        others[text]
        for kept in sorted({spelled[cell] for cell in matches})[:20]
        for text in difflib.get_close_matches(kept, list(others)[:2000], n=5, cutoff=_MISSPELLED)
        if re.findall(r"\d+", text) == re.findall(r"\d+", kept)
    ]
    return list(dict.fromkeys(close))


def _report_left_out(rows: Rows, source: Source, file: InputFile, *, kept: int, read: int) -> None:
    column = ", ".join(file.where)
    if kept:
        message = f"`where` keeps {kept:,} rows, and sets aside {read - kept:,}"
        rows.report_file("info", source, message, column=column)
    elif rows.whole:
        message = "no row meets all the conditions of `where`, so it keeps no row"
        remedy = "Correct them in config.yaml. To keep either of two values, list both."
        rows.report_file("error", source, message, column=column, remedy=remedy)
        rows.whole = False


def _spelling(cell: Cell) -> str:
    if is_missing(cell):
        return ""
    text = fold_name(cell) if isinstance(cell, str) else f"{cell:.15g}"
    text = text[: limits.CODE_CHARACTERS * 5]
    return re.sub(r"^(\d+)[.,]0+$", r"\1", text)


def _same_worth(cell: Cell, value: str) -> bool:
    number = to_number(value, "point")
    if number is not None:
        return number in (to_number(cell, "point"), to_number(cell, "comma"))
    truth = BOOLEANS.get(value.casefold())
    return truth is not None and truth == BOOLEANS.get(_spelling(cell))
