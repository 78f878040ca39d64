"""Years that were typed wrongly."""

import datetime

import pandas as pd

from sealamprey.inputs.rows import Rows

#: The tables that are kept in order through a season.
_OF_SEASONS = ("trap_catches", "mark_releases", "recaptures", "daily_catches", "river_conditions")
#: A time is out of place among so many others of one year.
_NEIGHBOURS = 4
_MISTYPED = (
    "the year differs from that of the season around it, into which the row would fit",
    "Correct the year. If it is right, put the row with its own year, or in a file of its own.",
)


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


def refuse_mistyped_years(rows: Rows) -> None:
    """Such a row would start a season of its own, and leave a gap in the right one."""
    if rows.table.name not in _OF_SEASONS or rows.frame.empty:
        return
    frame = rows.frame
    series = [frame[name] for name in ("_source", "lake", "stream", "site") if name in frame]
    for name in (column.name for column in rows.table.columns if column.kind == "date"):
        date = pd.to_datetime(frame[name].replace("", None), format="ISO8601")
        # As in a year of 365 days.
        day = date.dt.day_of_year - (date.dt.is_leap_year & (date.dt.month > 2))
        times = pd.DataFrame({"year": date.dt.year, "day": day})[rows.uses(name)].dropna()
        wrong = [
            index
            for _, own in times.groupby(series, sort=False)
            for index in (*_amid_another_year(own, 7), *_lone_day_in_a_gap(own))
        ]
        rows.error(frame.index.isin(wrong), name, *_MISTYPED)
    if "week" in frame:
        times = (
            frame[["year", "week"]][rows.uses("week")].dropna().set_axis(["year", "day"], axis=1)
        )
        wrong = [
            i for _, own in times.groupby(series, sort=False) for i in _amid_another_year(own, 1)
        ]
        rows.error(frame.index.isin(wrong), "year", *_MISTYPED)


def _amid_another_year(times: pd.DataFrame, step: int) -> pd.Index:
    """In the file's order, a time whose neighbours on both sides are of one other year."""
    visit = (times != times.shift()).any(axis=1).cumsum()
    visits = times.groupby(visit).first()
    before, after = visits.shift(), visits.shift(-1)
    amid = (before["year"] == after["year"]) & (visits["year"] != before["year"])
    around = [visits["year"].shift(n) for n in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if n]
    amid &= sum(year == before["year"] for year in around) >= _NEIGHBOURS
    amid &= sum(year == visits["year"] for year in around) == 0
    fits = (visits["day"] - before["day"]) * (after["day"] - visits["day"]) >= 0
    fits &= (after["day"] - before["day"]).abs() <= 4 * step
    return times.index[visit.map(amid & fits)]


def _lone_day_in_a_gap(times: pd.DataFrame) -> pd.Index:
    """In any order, a year's only day, where another year has that day's neighbours but not it."""
    days = times.groupby("year")["day"].agg(set)
    lone = {year: min(own) for year, own in days.items() if len(own) == 1}
    wrong = [
        year
        for year, day in lone.items()
        for other in days
        if day not in other and len(other & set(range(day - 4, day + 5))) >= _NEIGHBOURS
    ]
    return times.index[times["year"].isin(wrong)]
