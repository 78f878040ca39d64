"""A study as it stood in an earlier year: its tables without their later rows."""

from collections.abc import Mapping

import pandas as pd

from sealamprey.inputs.rows import Rows, as_dates, trap_seasons
from sealamprey.inputs.schema import InputTable
from sealamprey.inputs.tables.adults import TRAP_TABLES
from sealamprey.inputs.tables.catalog import SUBJECT, SURVEYS


def years_of(table: InputTable, frame: pd.DataFrame, season_start_month: int) -> pd.Series:
    """Each row's year, or else that of its first date. A trap record goes by its date's season."""
    named = [frame[name].astype(float) for name in ("year", "feeding_year") if name in frame]
    dated = []
    dates = [column.name for column in table.columns if column.kind in ("date", "time")]
    for name in (name for name in [*dates, "first"] if name in frame):  # That of an event.
        date = as_dates(frame[name])
        is_trap = table.name in TRAP_TABLES
        dated.append(trap_seasons(date, season_start_month) if is_trap else date.dt.year)
    years = pd.Series(float("nan"), frame.index)
    for own in [*dated, *named] if table.name in TRAP_TABLES else [*named, *dated]:
        years = years.fillna(own)
    return years


def drop_later_rows(
    tables: Mapping[str, Rows], through: Mapping[str, int], season_start_month: int
) -> None:
    """`through` has a table's last year, or minus the number of surveyed years to drop."""
    years = {
        name: years_of(rows.table, rows.frame, season_start_month)
        for name, rows in tables.items()
        if name in through
    }
    for name, own in years.items():
        if (last := through[name]) < 0:
            surveys = (years[n] for n in SURVEYS if n in years and SUBJECT[n] == SUBJECT[name])
            surveyed = sorted(pd.concat(surveys).dropna().unique())
            last = [0, *surveyed[:last]][-1]
        if name == "plots":  # The only list may be this year's.
            last = max(last, own.min())
        tables[name].drop(own > last)
