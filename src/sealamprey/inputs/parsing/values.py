"""Columns of cells to columns of values, with a problem for each cell that cannot be read."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sealamprey.inputs.files.sheet import UNCALCULATED, Cell, is_error
from sealamprey.inputs.parsing import dates, times
from sealamprey.inputs.parsing.cells import Fault, convert, error_fault, is_missing, is_missing_code
from sealamprey.inputs.problems import Level
from sealamprey.inputs.rows import Rows, shown
from sealamprey.inputs.schema import InputColumn


def read_values(
    rows: Rows,
    columns: Sequence[InputColumn],
    decimal: str = "point",
    date_order: str = "auto",
    time_zone: str = "UTC",
) -> None:
    """Replace the cells by their values. A row with an error is dropped."""
    # Dates come last, because the boat that wrote a date tells its order.
    columns = sorted(columns, key=lambda c: c.kind == "date")
    faulty = np.zeros(len(rows.frame), bool)
    unwanted = faulty.copy()
    for column in columns:
        codes, distinct = pd.factorize(rows[column.name])
        missing = np.array([is_missing(cell) for cell in distinct], dtype=bool)
        if column.required and column.default is None:
            if column.empty_means:
                message = f"the cell is empty ({column.empty_means}), so the row is set aside"
                rows.warn(missing[codes], column.name, message, "Fill it in, if it is known.")
                unwanted |= missing[codes]
            else:
                remedy = "Fill it in. To read only some rows, use `where` in config.yaml."
                rows.error(missing[codes], column.name, "a value is needed here", remedy)
                faulty |= missing[codes]
        if column.default is not None and (column.advice or not pd.isna(column.default)):
            # A failed look-up, or R's way of writing NA to a workbook. The file does not say which.
            means = "not fishing" if pd.isna(column.default) else shown(column.default)
            message = f"#N/A is taken as an empty cell, which here means {means}"
            failed = np.array([cell == "#N/A" for cell in distinct], dtype=bool)[codes]
            rows.warn(failed, column.name, message, "If a formula failed, repair it.")
        if column.kind in ("date", "time"):
            filled = ~missing[codes]
            faulty |= _read_dates(rows, column, codes, distinct, filled, date_order, time_zone)
            continue
        values = [
            _if_missing(c, column) if m else convert(c, column, decimal)
            for c, m in zip(distinct, missing, strict=True)
        ]
        for fault in dict.fromkeys(value for value in values if isinstance(value, Fault)):
            where = np.array([value == fault for value in values], dtype=bool)[codes]
            if not column.lenient:
                advice = "" if fault == error_fault(UNCALCULATED) else column.advice
                rows.error(where, column.name, fault.message, f"{fault.remedy} {advice}".strip())
                faulty |= where
            elif not column.quiet:
                message = f"{fault.message}, so the cell is taken as empty"
                rows.warn(where, column.name, message, fault.remedy)
        readable = [column.empty if isinstance(value, Fault) else value for value in values]
        rows.frame[column.name] = pd.Series(
            np.array(readable, dtype=object)[codes],
            rows.frame.index,
            str if column.is_text else float,
        )
    rows.whole = rows.whole and not (faulty & rows.kept).any()
    rows.drop(faulty | unwanted)


def is_readable(cell: Cell, column: InputColumn) -> bool:
    """Whether a cell that is not missing has a value in any date order or decimal mark."""
    if column.kind in ("date", "time"):
        return any(dates.readings(cell))
    return any(not isinstance(convert(cell, column, mark), Fault) for mark in ("point", "comma"))


def _if_missing(cell: Cell, column: InputColumn) -> str | float:
    return 0.0 if column.empty_is_zero and not is_missing_code(cell) else column.empty


def _read_dates(
    rows: Rows,
    column: InputColumn,
    codes: np.ndarray,
    distinct: pd.Index,
    filled: np.ndarray,
    order: str,
    time_zone: str,
) -> np.ndarray:
    """Returns the rows whose date is needed and cannot be read."""
    each = np.array([dates.readings(cell) for cell in distinct], dtype=object).reshape(-1, 3)
    read = pd.DataFrame(each[codes], rows.frame.index, dates.ORDERS, str)
    settled = dates.Settled(read[order]) if order != "auto" else dates.settle(read, rows.frame)
    values = settled.dates
    clocks = np.array([times.clock(cell) for cell in distinct], float).reshape(-1, 2)[codes]
    if column.kind == "time":
        values = times.in_utc(values, clocks, column.zone or time_zone)
    # The time of day tells two visits on one date apart.
    rows.frame[f"_{column.name}_clock"] = np.nan_to_num(clocks[:, 0])
    if column.quiet:
        rows.frame[column.name] = values
        return np.zeros(len(values), bool)
    unread = filled & (values == "").to_numpy()

    level: Level = "error" if column.required else "warning"
    outcome = "" if column.required else ", so the date is left empty"
    doubtful = np.zeros(len(values), bool)
    for (message, remedy), where in settled.doubts.items():
        rows.report(level, where, column.name, message + outcome, remedy)
        doubtful |= where.to_numpy()
    for (message, remedy), where in settled.remarks.items():
        rows.warn(where, column.name, message, remedy, detail="read as " + settled.dates)
    in_order = "" if order == "auto" else f" with reading.date_order: {order}"
    what, form = ("date", "") if column.kind == "date" else ("date and time", " 21:30:00")
    message, remedy = f"not a {what}{in_order}{outcome}", f"Write it as 2011-06-28{form}."
    if column.kind == "time":
        remedy += " Give a time zone as its offset, such as -05 for EST."
    errors = [error_fault(cell) if is_error(cell) else None for cell in distinct]
    is_text = np.array([error is None for error in errors], dtype=bool)[codes]
    rows.report(level, unread & ~doubtful & is_text, column.name, message, remedy)
    for fault in filter(None, dict.fromkeys(errors)):
        where = np.array([error == fault for error in errors], dtype=bool)[codes]
        rows.report(level, where, column.name, fault.message + outcome, fault.remedy)
    if column.needs_clock:
        alone = np.array([times.is_date_alone(cell) for cell in distinct], dtype=bool)[codes]
        message = "a date without its time of day is taken as midnight"
        remedy = "Unless it is midnight, export the file again: a spreadsheet may have cut it."
        rows.warn(alone & filled & ~unread, column.name, message, remedy)
    rows.frame[column.name] = values
    rows.frame["_date_year"] = pd.to_numeric(values.mask(values == "", settled.year).str[:4])
    return unread & column.required
