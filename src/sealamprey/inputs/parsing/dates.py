"""Dates as people type them. The order of day and month is found from the file, never guessed."""

import datetime
import re

import pandas as pd

from sealamprey.inputs.files.sheet import Cell
from sealamprey.inputs.parsing.times import without_clock

_MONTHS = ("january", "february", "march", "april", "may", "june", "july", "august", "september",
           "october", "november", "december")  # fmt: skip
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_SEASON_MARGIN = pd.Timedelta(days=21)


def readings(cell: Cell) -> tuple[str, str]:
    """The ISO date that a cell is with its day first, and with its month first; "" for none."""
    text = without_clock(cell if isinstance(cell, str) else f"{cell:.15g}").casefold()
    if re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        date = (_EXCEL_EPOCH + datetime.timedelta(days=int(text[:5]))).isoformat()
        return (date, date) if date < "2100" else ("", "")
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = list(compact.groups()) if compact else re.findall(r"\d+|[^\W\d]+", text)
    parts = [part for part in parts if part not in ("st", "nd", "rd", "th")]
    if len(parts) != 3:
        return "", ""
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return (_iso(first, second, third),) * 2
    if ":" in text:  # A time of day alone: 12:30:05 is not 30 December 2005.
        return "", ""
    day_first, month_first = _iso(third, second, first), _iso(third, first, second)
    if not (first.isdigit() and second.isdigit()):
        return (day_first or month_first,) * 2
    return day_first, month_first


def _iso(year: str, month: str, day: str) -> str:
    named = [i for i, name in enumerate(_MONTHS, 1) if len(month) >= 3 and name.startswith(month)]
    try:
        full = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 50 else 1900)
        date = datetime.date(full, named[0] if named else int(month), int(day))
    except (ValueError, OverflowError):
        return ""
    return date.isoformat() if 1900 <= date.year < 2100 else ""


def settle(day_first: pd.Series, month_first: pd.Series, writers: pd.Series) -> pd.Series:
    """One date for each pair of readings, or "" where the file cannot settle which.

    A writer, such as a boat, keeps to one order, which any of its days above 12 shows. A writer
    with no such day gets the order that puts its dates in the others' season, if only one does.
    """
    only_day = (day_first != "") & (month_first == "")
    only_month = (month_first != "") & (day_first == "")
    open_ = (day_first != month_first) & ~only_day & ~only_month
    shows_day = only_day.groupby(writers).transform("any")
    shows_month = only_month.groupby(writers).transform("any")

    dates = month_first.where(only_month, day_first).mask(open_, "")
    dates = dates.mask(open_ & shows_day & ~shows_month, day_first)
    dates = dates.mask(open_ & shows_month & ~shows_day, month_first)

    unsettled = open_ & ~shows_day & ~shows_month
    known = pd.to_datetime(dates[dates != ""], format="ISO8601")
    if writers.nunique() > 1 and unsettled.any() and len(known):
        season = (known.min() - _SEASON_MARGIN, known.max() + _SEASON_MARGIN)
        day_fits, month_fits = (
            pd.to_datetime(reading[unsettled], format="ISO8601")
            .between(*season)
            .groupby(writers)
            .transform("all")
            .reindex(dates.index, fill_value=False)
            for reading in (day_first, month_first)
        )
        dates = dates.mask(day_fits & ~month_fits, day_first)
        dates = dates.mask(month_fits & ~day_fits, month_first)
    return dates
