"""Give every catch and release its season and week, and put a season's weeks in order of time."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.calendars import Calendar, calendar_from, iso_weeks, weeks_in
from sealamprey.inputs.traps.keys import SEASON, SET_START_MONTH, STREAM, WEEK
from sealamprey.inputs.traps.named_seasons import NamedSeasons, named_seasons
from sealamprey.inputs.traps.wrapping import WEEKS, adjoin


@dataclass(frozen=True)
class Seasons:
    calendar: Calendar
    named: NamedSeasons
    #: For each season with weeks before New Year: the `first` of them, the `last` week of that
    #: year, and the `lowest` number after New Year, which some crews count from 0.
    crossing: pd.DataFrame

    def position(self, frame: pd.DataFrame, column: str) -> pd.Series:
        """Numbers that rise by one each week of a season, for a column of week labels."""
        own = frame[SEASON].merge(self.crossing, how="left", on=SEASON).set_axis(frame.index)
        shift = own["last"] + 1 - own["lowest"]
        return frame[column] + shift.where(frame[column] < own["first"], 0)

    def with_weeks(self, frame: pd.DataFrame, column: str) -> "Seasons":
        """The seasons, with room for any week 53 or week 0 that these rows have."""
        labels = frame.groupby(SEASON, as_index=False)[column].agg(["min", "max"])
        own = self.crossing.merge(labels, how="left", on=SEASON)
        last, lowest = own[["last", "max"]].max(axis=1), own[["lowest", "min"]].min(axis=1)
        return replace(self, crossing=self.crossing.assign(last=last, lowest=lowest))


def place_in_seasons(catches: Rows, releases: Rows, recaptures: Rows, month: int) -> Seasons:
    """Set `year` and `week` of catches and releases, and `_day` where a date lies in that week."""
    caught, released = iso_weeks(catches, "date"), iso_weeks(releases, "date")
    dated = catches.uses("date") | _agree_with_dates(catches, caught)
    catches.frame.loc[dated, ["year", "week"]] = caught.loc[dated, ["year", "week"]]
    catches.frame["_day"] = caught["day"].where(caught["week"] == catches["week"])
    releases.frame = releases.frame.assign(
        year=released["year"], week=released["week"], _day=released["day"]
    )

    named = named_seasons(catches.frame[~dated], recaptures, has_setting=month > 1)
    has_name = ~dated & pd.MultiIndex.from_frame(catches.frame[STREAM]).isin(named.streams)
    if month == 1:
        calendar = Calendar(usual_starts=named.usual_starts)
    else:
        of_calendar = catches.frame.loc[~has_name, WEEK].assign(day=catches["_day"])
        calendar = calendar_from(month, pd.concat([of_calendar, released]))

    early = calendar.before_new_year(catches.frame)
    catches.frame["_early"] = early.mask(has_name, _early_in_named(catches, named, early, month))
    catches.frame["year"] += early & ~has_name
    releases.frame["_early"] = calendar.before_new_year(releases.frame)
    releases.frame["year"] += releases["_early"]

    _report_assumptions(catches, named, month)
    if month == 1:
        _warn_of_cuts(catches)
    seasons = Seasons(calendar, named, _crossing(catches, releases))
    return seasons.with_weeks(catches.frame, "week").with_weeks(releases.frame, "week")


def _agree_with_dates(catches: Rows, weeks: pd.DataFrame) -> pd.Series:
    """The rows of files in which every year and week is that of the date beside it."""
    same_year = (catches["year"] == weeks["year"]) | (catches["year"] == weeks["day"].dt.year)
    agrees = same_year & (catches["week"] == weeks["week"])
    return agrees.groupby(catches["_source"], sort=False).transform("all").astype(bool)


def _early_in_named(
    catches: Rows, named: NamedSeasons, by_calendar: pd.Series, month: int
) -> pd.Series:
    """For rows under a season's name, whether the week comes before New Year."""
    seasons = catches.frame[SEASON]
    starts = pd.DataFrame(
        [(*key, w) for key, w in named.starts.items()], columns=[*SEASON, "start"]
    )
    starts = starts.astype(seasons.dtypes.to_dict())
    start = seasons.merge(starts, how="left")["start"].to_numpy(float)
    wraps = pd.MultiIndex.from_frame(seasons[STREAM]).isin(named.usual_starts)
    if month == 1:  # A season that does not wrap lies on one side of New Year.
        by_calendar = by_calendar.groupby([seasons[name] for name in SEASON]).transform("all")
    return (by_calendar & wraps).mask(~np.isnan(start), catches["week"] >= start).astype(bool)


def _crossing(catches: Rows, releases: Rows) -> pd.DataFrame:
    columns = [*WEEK, "_early", "_day"]
    weeks = pd.concat([catches.frame[columns], releases.frame[columns]]).drop_duplicates()
    early = weeks[weeks["_early"]].groupby(SEASON)
    crossing = early.agg(first=("week", "min"), day=("_day", "min"))
    # Week 53 is only missing where dates show that the year had one.
    by_dates = [
        WEEKS if pd.isna(day) else weeks_in(day.isocalendar().year) for day in crossing["day"]
    ]
    return crossing[["first"]].assign(last=by_dates, lowest=1).astype(float).reset_index()


def _report_assumptions(catches: Rows, named: NamedSeasons, month: int) -> None:
    if not named.assumed:
        return
    seasons = pd.MultiIndex.from_frame(catches.frame[SEASON])
    assumed = seasons.isin(named.assumed) & catches["_early"]
    earliest = catches["week"].where(assumed).groupby([catches[n] for n in SEASON]).transform("min")
    first = assumed & (catches["week"] == earliest) & ~catches.frame.duplicated(WEEK)
    remedy = "If that is right, list the rows in order of time. "
    catches.warn(
        first,
        "week",
        "the weeks under this year are taken as one season, which starts here and crosses New Year",
        remedy + (SET_START_MONTH if month == 1 else "If they are two seasons, give dates."),
    )


def _warn_of_cuts(catches: Rows) -> None:
    frame = catches.frame[catches.kept]
    ends = frame.groupby(SEASON).agg(
        first=("week", "min"), last=("week", "max"), crosses=("_early", "any")
    )
    ends = ends[~ends["crosses"]]
    last_weeks = ends["last"].to_dict()
    cut = [
        (lake, stream, year, first)
        for (lake, stream, year), first in ends["first"].items()
        if adjoin(last_weeks.get((lake, stream, year - 1), -np.inf), first)
    ]
    if cut:
        starts = frame[pd.MultiIndex.from_frame(frame[WEEK]).isin(cut)].drop_duplicates(WEEK)
        catches.warn(
            catches.frame.index.isin(starts.index),
            None,
            "trapping goes on from December into January, and the calendar year cuts it in two "
            "seasons",
            SET_START_MONTH,
            detail=starts["stream"] + starts["year"].map(" at the start of {:.0f}".format),
        )
