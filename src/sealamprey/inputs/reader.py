"""The one reader: any table, from any number of files, each in its own form and layout."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.body import body_cells, keep_data_rows
from sealamprey.inputs.commission import LAYOUTS
from sealamprey.inputs.header import Header, Layout, find_header
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.problems import Level, Problems
from sealamprey.inputs.rows import Rows, Source, shown
from sealamprey.inputs.schema import Table
from sealamprey.inputs.sheet import Sheet, Unreadable, past_limit
from sealamprey.inputs.text_files import read_text
from sealamprey.inputs.values import read_values
from sealamprey.inputs.workbooks import is_workbook, read_workbook


def read_table(
    table: Table,
    files: Sequence[InputFile],
    paths: Mapping[str, Path],
    problems: Problems,
    time_zone: str = "UTC",
) -> Rows:
    """Read and stack a table's files. `paths` gives the file behind each cited name."""
    parts = []
    for file in files:
        part = no_rows(table, problems)
        try:
            _read_file(part, file, paths[file.path], time_zone)
        except Unreadable as fault:
            report_unreadable(problems, table, file, fault)
            part.whole = False
        parts.append(part)
    frame = pd.concat([_all_columns(part) for part in parts], ignore_index=True)
    return Rows(table, problems, frame, sum(p.read for p in parts), all(p.whole for p in parts))


def no_rows(table: Table, problems: Problems) -> Rows:
    return Rows(table, problems, pd.DataFrame({"_source": [], "_row": []}), read=0)


def report_unreadable(problems: Problems, table: Table, file: InputFile, fault: Unreadable) -> None:
    where = {"file": file.path, "sheet": file.sheet or "", "row": fault.row}
    problems.add("error", table.name, fault.cause, remedy=fault.remedy, **where)


def read_cells(rows: Rows, file: InputFile, path: Path) -> tuple[Header, bool]:
    """Fill `rows` with a file's data cells. Returns its header, and whether that can be used."""
    layouts = [Layout(rows.table.columns), *LAYOUTS.get(rows.table.name, ())]
    header = find_header(_sheets(rows, file, path), layouts)
    source = source_of(file, header)
    usable = check_header(rows, header, source)
    if header.found:
        rows.frame = body_cells(header).assign(_source=source)
        rows.read = len(rows.frame)
    if usable:
        keep_data_rows(rows, header)
    return header, usable


def source_of(file: InputFile, header: Header) -> Source:
    headers = {column.name: header.cells[found[0]] for column, found in header.found}
    return Source(file.path, header.sheet.name, headers, commission=bool(header.layout.name))


def _read_file(rows: Rows, file: InputFile, path: Path, time_zone: str) -> None:
    header, usable = read_cells(rows, file, path)
    if header.found:  # Even with a column missing, the other columns' problems are reported now.
        columns = [column for column, _ in header.found]
        read_values(rows, columns, file, header.sheet.delimiter, time_zone)
    if not usable:
        rows.frame, rows.whole = rows.frame.head(0), False
    elif header.layout.convert:
        header.layout.convert(rows)


def _sheets(rows: Rows, file: InputFile, path: Path) -> list[Sheet]:
    try:
        if not path.is_file():
            cause = "not a file" if path.exists() else "there is no such file"
            raise Unreadable(f"{cause} ({path})", "Paths start from the folder of config.yaml.")
        if path.stat().st_size > limits.FILE_BYTES:
            raise past_limit("the file is", limits.FILE_BYTES, "bytes")
        if is_workbook(path):
            return read_workbook(path, file.sheet, rows.table.name)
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
    return sheets


def check_header(rows: Rows, header: Header, source: Source) -> bool:
    """Report what is wrong with the header, and return whether the rows can be used."""

    def report(level: Level, column: str, message: str, remedy: str) -> None:
        where = {"file": source.file, "sheet": source.sheet, "row": header.row, "column": column}
        rows.problems.add(level, rows.table.name, message, remedy=remedy, **where)

    there = ", ".join(shown(cell) for cell in header.cells[:30] if cell)
    for column in header.absent:
        name = column.spellings[0]
        near = header.near(column, cutoff=0.6 if column.required else 0.8)
        rename = f"Did you mean {shown(near)!r}? Rename it to {name}"
        if column.required:
            remedy = f"{rename}." if near else f"Add it. The header has: {there}."
            report("error", name, "this column is needed, but is not there", remedy)
        elif near:
            message = f"the column is ignored, though it looks like {name}"
            report("warning", shown(near), message, f"If it is, rename it to {name}.")
    repeated = [positions for _, positions in header.found if len(positions) > 1]
    for positions in repeated:
        numbers = " and ".join(str(position + 1) for position in positions)
        message = f"columns {numbers} have the same name"
        report("error", header.cells[positions[0]], message, "Rename or delete all but one.")
    return header.complete and not repeated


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
    return pd.DataFrame(columns).assign(
        _source=frame["_source"].astype(object), _row=frame["_row"].astype(int)
    )
