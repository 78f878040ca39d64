"""Years that were typed wrongly."""

import datetime

import pandas as pd

from sealamprey.inputs.rows import Rows, as_dates

#: The tables that are kept in order through a season.
_OF_SEASONS = ("trap_catches", "mark_releases", "recaptures", "daily_catches", "river_conditions")
#: Up to so few times in a row are out of place, each among so many others of one year.
_FEW, _NEIGHBOURS = 3, 4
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
        date = as_dates(frame[name])
        # As in a year of 365 days.
        day = date.dt.day_of_year - (date.dt.is_leap_year & (date.dt.month > 2))
        times = pd.DataFrame({"year": date.dt.year, "day": day})[rows.uses(name)].dropna()
        wrong = [
            index
            for _, own in times.groupby(series, sort=False)
            for index in (*_amid_another_year(own, 7), *_few_days_in_a_gap(own))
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
    """In the file's order, a few times between those of one other year. Or a year filled down."""
    visit = (times != times.shift()).any(axis=1).cumsum()
    visits = times.groupby(visit).first()
    run = (visits["year"] != visits["year"].shift()).cumsum()
    runs = visits.groupby(run).agg(
        year=("year", "first"), first=("day", "first"), last=("day", "last"), size=("day", "size")
    )
    before, after = runs.shift(), runs.shift(-1)
    amid = (before["year"] == after["year"]) & (runs["size"] <= _FEW)
    amid &= before["size"] + after["size"] >= _NEIGHBOURS * runs["size"]
    for side, beyond in ((before, runs.shift(2)), (after, runs.shift(-2))):  # Years in turns.
        amid &= (side["size"] > _FEW) | (beyond["year"] != runs["year"])
    amid &= (runs["first"] - before["last"]) * (after["first"] - runs["last"]) >= 0
    amid &= (after["first"] - before["last"]).abs() <= (runs["size"] + 3) * step
    counts_on = (visits["year"].diff() == 1) & visits["day"].diff().between(1, step)
    filled_down = counts_on & (counts_on.groupby((~counts_on).cumsum()).transform("sum") > _FEW)
    return times.index[visit.map(run.map(amid) | filled_down)]


def _few_days_in_a_gap(times: pd.DataFrame) -> pd.Index:
    """In any order, a year's only days, where another year has their neighbours but not them."""
    days = times.groupby("year")["day"].agg(set)
    wrong = [
        year
        for year, own in days.items()
        for other in days
        if len(own) <= _FEW and own.isdisjoint(other) and max(own) - min(own) < _FEW
        if len(other & set(range(min(own) - 4, max(own) + 5))) >= _NEIGHBOURS
    ]
    return times.index[times["year"].isin(wrong)]


def warn_of_two_years(rows: Rows, season_start_month: int) -> None:
    """A trap record goes by its date. Around New Year, its season may have either year."""
    if not {"year", "date", "stream"} <= set(rows.frame):
        return
    date = as_dates(rows["date"])
    may_differ = date.dt.month.isin([1, 12]) | (season_start_month > 1)
    differs = (rows["year"] - date.dt.year).abs() > may_differ
    message = "the year is not that of the row's date, and the date is used"
    rows.warn(
        differs & rows.uses("date"), "year", message, "Correct one of them.", detail=rows["date"]
    )
