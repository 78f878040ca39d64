"""The one reader: any table, from any number of files, each in its own form and layout."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from sealamprey.inputs import limits
from sealamprey.inputs.checks.years import warn_of_future_years
from sealamprey.inputs.corrections import Corrections
from sealamprey.inputs.files.opening import Files
from sealamprey.inputs.files.sheet import Cell, Unreadable, past_limit
from sealamprey.inputs.layouts import commission, glatos_workbook, status, telemetry
from sealamprey.inputs.layouts.recapture_matrix import MATRIX
from sealamprey.inputs.options import InputFile
from sealamprey.inputs.parsing.all_cells import all_cells
from sealamprey.inputs.parsing.body import body_cells, keep_data_rows
from sealamprey.inputs.parsing.header import Header
from sealamprey.inputs.parsing.header_checks import check_header
from sealamprey.inputs.parsing.ignored import read_ignored
from sealamprey.inputs.parsing.mapping import apply_where, given_values, mapped_layouts
from sealamprey.inputs.parsing.numbers import decimal_mark
from sealamprey.inputs.parsing.proposals import Spare
from sealamprey.inputs.parsing.sheet_choice import header_among
from sealamprey.inputs.parsing.species import check_species
from sealamprey.inputs.parsing.values import read_values
from sealamprey.inputs.parsing.workbook_checks import (
    check_merged_cells,
    check_sheet,
    report_blind_cells,
    report_hidden_rows,
)
from sealamprey.inputs.problems import Problems
from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.schema import InputColumn, InputTable, fold_header

OTHER_LAYOUTS = commission.LAYOUTS | status.LAYOUTS | telemetry.LAYOUTS | {"recaptures": (MATRIX,)}
OTHER_LAYOUTS["tagged_fish"] = (glatos_workbook.TAGGING,)
OTHER_LAYOUTS["receivers"] += (glatos_workbook.DEPLOYMENT, glatos_workbook.RECOVERY)


def read_table(
    table: InputTable,
    listed: Sequence[InputFile],
    files: Files,
    problems: Problems,
    time_zone: str = "UTC",
    corrections: Corrections | None = None,
) -> Rows:
    """Read and stack a table's files."""
    parts, pending = [], list(listed)
    for file in pending:
        part = no_rows(table, problems)
        try:
            header = header_of(part, file, files)
            if header.sheet.lines > limits.ROWS:
                raise past_limit("the file is", limits.ROWS, "rows")
            read_rows(part, header, file, time_zone, corrections)
            pending += _companion(file, header, files, listed)
        except Unreadable as fault:
            report_unreadable(problems, table, file, fault)
            part = replace(no_rows(table, problems), whole=False)
        parts.append(part)
    frames = [_all_columns(part) for part in parts or [no_rows(table, problems)]]
    frame = pd.concat(frames, ignore_index=True)
    read, whole = sum(part.read for part in parts), all(part.whole for part in parts)
    cells_of = {source: cells for part in parts for source, cells in part.cells_of.items()}
    return Rows(table, problems, frame, read, whole, cells_of=cells_of)


def empty_table(table: InputTable) -> Rows:
    rows = no_rows(table, Problems())
    return replace(rows, frame=_all_columns(rows))


def _companion(
    file: InputFile, header: Header, files: Files, listed: Sequence[InputFile]
) -> list[InputFile]:
    """The sheet that holds the rest of this one's table, unless config.yaml lists it too."""
    wanted = fold_header(header.layout.goes_on_in)
    if not wanted or any(
        f.path == file.path and fold_header(f.sheet or "") == wanted for f in listed
    ):
        return []
    names = [sheet.name for sheet in files.sheets(file) if fold_header(sheet.name) == wanted]
    return [InputFile(path=file.path, sheet=name, date_order=file.date_order) for name in names]


def no_rows(table: InputTable, problems: Problems) -> Rows:
    return Rows(table, problems, pd.DataFrame({"_source": [], "_row": []}), read=0)


def report_unreadable(
    problems: Problems, table: InputTable, file: InputFile, fault: Unreadable
) -> None:
    where = {"file": file.path, "sheet": file.sheet or "", "row": fault.row}
    problems.add("error", table.name, fault.cause, remedy=fault.remedy, **where)


def header_of(
    rows: Rows, file: InputFile, files: Files, most_bytes: int = limits.FILE_BYTES
) -> Header:
    layouts = mapped_layouts(rows.table, file, OTHER_LAYOUTS.get(rows.table.name, ()))
    return header_among(files.sheets(file, most_bytes), layouts, file, rows)


def source_of(file: InputFile, header: Header) -> Source:
    headers = {name: header.cells[at] for name, at in header.positions.items()}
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


def read_rows(
    rows: Rows,
    header: Header,
    file: InputFile,
    time_zone: str,
    corrections: Corrections | None = None,
    more_numbers: Iterable[tuple[InputColumn, Sequence[Cell]]] = (),
) -> tuple[Source, str]:
    """Fill `rows` with the values below a header. Returns their source and their decimal mark.

    `more_numbers` are cells of the same file that are read elsewhere.
    """
    source, decimal = source_of(file, header), str(file.decimal)
    usable = check_sheet(rows, header, source)
    usable &= check_header(rows, header, source)
    if header.found:
        rows.frame = body_cells(header).assign(_source=source)
        rows.read = len(rows.frame)
    if usable:
        keep_data_rows(rows, header)
        apply_where(rows, header, source, file)
        check_species(rows, header, source)
        report_hidden_rows(rows, header, source)
        report_blind_cells(rows, header)
        check_merged_cells(rows, header)
    elif file.where:  # The rows that it would leave out must raise no alarm.
        rows.frame = rows.frame.head(0)
    columns = [column for column, _ in header.found]
    if decimal == "auto":
        numbers = [(c, rows[c.name].unique()) for c in columns if c.is_number]
        unread = Spare(header).cells.values()
        decimal = decimal_mark([*numbers, *more_numbers], header.sheet.delimiter, unread)
    if usable and source.commission:
        rows.cells_of[source] = partial(all_cells, header, rows["_row"], decimal)
    if columns:  # Even with a column missing, the other columns' problems are reported now.
        if corrections:
            corrections.rescue(rows, columns, file.values)
        read_values(rows, columns, decimal, file.date_order, header.layout.zone(time_zone))
    given = given_values(rows, header, source, file, time_zone)
    if not usable or given is None:
        rows.frame, rows.whole = rows.frame.head(0), False
        return source, decimal
    rows.frame = rows.frame.assign(**given)
    if header.layout.convert:
        header.layout.convert(rows)
    warn_of_future_years(rows)
    return source, decimal


def _all_columns(rows: Rows) -> pd.DataFrame:
    """The rows with every column of the table, and the defaults filled in."""
    frame = rows.frame
    columns = {}
    for column in rows.table.columns:
        values = frame.get(column.name, pd.Series(column.empty, frame.index))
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
