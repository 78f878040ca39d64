"""The one reader: any table, from any number of files, each in its own form and layout."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path, PureWindowsPath

import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.checks.years import warn_of_future_years
from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.files.sheet import Sheet, Unreadable, past_limit
from sealamprey.inputs.files.text_files import read_text
from sealamprey.inputs.files.workbooks.reader import is_workbook, read_workbook
from sealamprey.inputs.layouts import commission, status, telemetry
from sealamprey.inputs.layouts.recapture_matrix import MATRIX
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.all_cells import all_cells
from sealamprey.inputs.parsing.body import body_cells, keep_data_rows
from sealamprey.inputs.parsing.header import Header, Layout, find_header
from sealamprey.inputs.parsing.header_checks import check_header
from sealamprey.inputs.parsing.ignored import read_ignored
from sealamprey.inputs.parsing.mapping import apply_where, given_values, mapped_layouts
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.parsing.workbook_checks import (
    check_merged_cells,
    check_sheet,
    report_hidden_rows,
)
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import InputTable, fold_header

OTHER_LAYOUTS = commission.LAYOUTS | status.LAYOUTS | telemetry.LAYOUTS | {"recaptures": (MATRIX,)}


def read_table(
    table: InputTable,
    files: Sequence[InputFile],
    paths: Mapping[str, Path],
    problems: Problems,
    time_zone: str = "UTC",
    corrections: Corrections | None = None,
) -> Rows:
    """Read and stack a table's files. `paths` gives the file behind each cited name."""
    parts = []
    for file in files:
        part = no_rows(table, problems)
        try:
            _read_file(part, file, paths[file.path], time_zone, corrections)
        except Unreadable as fault:
            report_unreadable(problems, table, file, fault)
            part.whole = False
        parts.append(part)
    frames = [_all_columns(part) for part in parts or [no_rows(table, problems)]]
    frame = pd.concat(frames, ignore_index=True)
    read, whole = sum(part.read for part in parts), all(part.whole for part in parts)
    cells_of = {source: cells for part in parts for source, cells in part.cells_of.items()}
    return Rows(table, problems, frame, read, whole, cells_of=cells_of)


def no_rows(table: InputTable, problems: Problems) -> Rows:
    return Rows(table, problems, pd.DataFrame({"_source": [], "_row": []}), read=0)


def report_unreadable(
    problems: Problems, table: InputTable, file: InputFile, fault: Unreadable
) -> None:
    where = {"file": file.path, "sheet": file.sheet or "", "row": fault.row}
    problems.add("error", table.name, fault.cause, remedy=fault.remedy, **where)


def read_cells(rows: Rows, file: InputFile, path: Path) -> tuple[Header, Source, bool]:
    """Fill `rows` with a file's data cells. Also returns whether its header can be used."""
    layouts = mapped_layouts(rows.table, file, OTHER_LAYOUTS.get(rows.table.name, ()))
    header = _header(rows, file, path, layouts)
    source = source_of(file, header)
    usable = check_sheet(rows, header, source)
    usable &= check_header(rows, header, source)
    if header.found:
        rows.frame = body_cells(header).assign(_source=source)
        rows.read = len(rows.frame)
    if usable:
        keep_data_rows(rows, header)
        apply_where(rows, header, source, file)
        report_hidden_rows(rows, header, source)
        check_merged_cells(rows, header)
    elif file.where:  # The rows that it would leave out must raise no alarm.
        rows.frame = rows.frame.head(0)
    return header, source, usable


def source_of(file: InputFile, header: Header) -> Source:
    headers = {column.name: header.cells[found[0]] for column, found in header.found}
    return Source(
        file.path,
        header.sheet.name,
        headers | {name: name for name in file.values},
        commission=bool(header.layout.name),
        given=frozenset(file.values),
        aliased=header.aliased,
        form=frozenset(name for form in header.chosen for name in form or ()),
        read_ignored=partial(read_ignored, header),
        history=header.layout.history_has in {fold_header(cell) for cell in header.cells},
    )


def _read_file(
    rows: Rows, file: InputFile, path: Path, time_zone: str, corrections: Corrections | None
) -> None:
    header, source, usable = read_cells(rows, file, path)
    if usable and source.commission:
        rows.cells_of[source] = partial(all_cells, header, rows.frame.copy(), file.decimal)
    if header.found:  # Even with a column missing, the other columns' problems are reported now.
        columns = [column for column, _ in header.found]
        if corrections:
            corrections.rescue(rows, columns, file.values)
        read_values(rows, columns, file, header.sheet.delimiter, header.layout.zone(time_zone))
    given = given_values(rows, header, source, file, time_zone)
    if not usable or given is None:
        rows.frame, rows.whole = rows.frame.head(0), False
        return
    rows.frame = rows.frame.assign(**given)
    if header.layout.convert:
        header.layout.convert(rows)
    warn_of_future_years(rows)


def _header(rows: Rows, file: InputFile, path: Path, layouts: Sequence[Layout]) -> Header:
    try:
        if not path.is_file():
            cause = "not a file" if path.exists() else "there is no such file"
            raise Unreadable(f"{cause} ({path})", _where_to_look(path))
        if path.stat().st_size > limits.FILE_BYTES:
            raise past_limit("the file is", limits.FILE_BYTES, "bytes")
        if is_workbook(path):
            return _workbook_header(rows, file, path, layouts)
        if file.sheet is not None:
            raise Unreadable("a sheet is named, but this is not a workbook", "Leave the sheet out.")
        sheets, assumed = read_text(path, file.encoding)
    except OSError as error:
        raise Unreadable(f"cannot be opened: {error.strerror}", "Check the path.") from None
    if assumed:
        rows.problems.add(
            "warning",
            rows.table.name,
            "the file is not UTF-8, so it is read as Windows-1252",
            file=file.path,
            remedy="If accented names look wrong, set reading.encoding.",
        )
    return find_header(sheets, layouts)


def _workbook_header(rows: Rows, file: InputFile, path: Path, layouts: Sequence[Layout]) -> Header:
    """A hidden sheet is read only if it is named, or if no visible one has any of the columns."""
    table = rows.table.name
    book = read_workbook(path, file.sheet, table)
    sheets = book.sheets
    if book.hidden and file.sheet is None and not any(_has_columns(s, layouts) for s in sheets):
        hidden = read_workbook(path, None, table, among_hidden=True).sheets
        sheets = [sheet for sheet in hidden if _has_columns(sheet, layouts)] or sheets
    header = find_header(sheets, layouts)

    place = {"file": file.path, "sheet": header.sheet.name}
    if header.sheet.name in book.hidden:
        remedy = "Unhide it, and check that it is up to date."
        rows.problems.add(
            "warning", table, "the sheet that is read is hidden", remedy=remedy, **place
        )
    elif book.hidden and file.sheet is None:
        # It matters where the user may have meant one of them.
        meant = not header.complete or fold_header(table) in map(fold_header, book.hidden)
        rows.problems.add(
            "warning" if meant else "info",
            table,
            "the workbook's hidden sheets are not read",
            detail=", ".join(map(shown, book.hidden)),
            remedy="To read one, name it in config.yaml, as {path: ..., sheet: ...}.",
            **place,
        )
    return header


def _has_columns(sheet: Sheet, layouts: Sequence[Layout]) -> bool:
    return any(sheet.rows()) and bool(find_header([sheet], layouts).found)


def _all_columns(rows: Rows) -> pd.DataFrame:
    """The rows with every column of the table, and the defaults filled in."""
    frame = rows.frame
    columns = {}
    for column in rows.table.columns:
        empty = "" if column.is_text else np.nan
        values = frame.get(column.name, pd.Series(empty, frame.index))
        values = values.astype(str if column.is_text else float)
        if column.default is not None:
            values = values.mask(values.isna() | (values == ""), column.default)
        columns[column.name] = values
        if column.kind == "date":
            clock = f"_{column.name}_clock"
            columns[clock] = frame.get(clock, pd.Series(0.0, frame.index)).astype(float)
    if rows.table.keeps_left_out:
        columns["_left_out"] = pd.Series(~rows.kept, frame.index)
    return pd.DataFrame(columns).assign(
        _source=frame["_source"].astype(object), _row=frame["_row"].astype(int)
    )


def _where_to_look(path: Path) -> str:
    if '"' in str(path):
        return "The quotes were taken as part of its name. Keep only one pair."
    if PureWindowsPath(path).drive:
        return "Check that this drive or network folder is connected to this computer."
    return "Paths start from the folder of config.yaml."
