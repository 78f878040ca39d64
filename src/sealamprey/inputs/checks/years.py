"""A year that has not come yet, in any table."""

import datetime

import pandas as pd

from sealamprey.inputs.rows import Rows


def warn_of_future_years(rows: Rows) -> None:
    """Only this warning depends on today's date. The rows stay, so no result does."""
    this_year = datetime.date.today().year
    years = [c for c in rows.table.columns if c.kind == "year" and c.name in rows.frame]
    dates = [c for c in rows.table.columns if c.kind == "date" and c.name in rows.frame]
    reported = pd.Series(False, rows.frame.index)
    for column in (*dates, *years):  # A year may have been taken from the date.
        values = rows[column.name]
        year = pd.to_numeric(values.astype(str).str[:4]) if column in dates else values
        future = (year > this_year + column.years_ahead) & ~reported
        message = "a year in the future, which is used as it is"
        rows.warn(future, column.name, message, "Check the year.")
        reported |= future
