"""ISO weeks, and the week of each calendar year at which a stream's next season starts."""

import datetime
import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from sealamprey.inputs.rows import Rows
from sealamprey.inputs.traps.keys import SEASON, STREAM, WEEK

Stream = tuple[str, str]
#: How many weeks on either side show to which season a week on the boundary belongs.
_NEARBY_WEEKS = 3


def iso_weeks(rows: Rows, column: str) -> pd.DataFrame:
    """Each row's lake and stream, with the `day`, ISO `year` and `week` of a column of dates."""
    codes, distinct = pd.factorize(rows[column])
    days = pd.Series(pd.to_datetime(distinct.where(distinct != ""), format="ISO8601"))
    weeks = days.dt.isocalendar()[["year", "week"]].astype(float).assign(day=days)
    return rows.frame[STREAM].join(weeks.take(codes).set_axis(rows.frame.index))


def weeks_in(year: float) -> int:
    return datetime.date(int(year), 12, 28).isocalendar().week


@dataclass(frozen=True)
class Calendar:
    """Names seasons. A week is never split between two, and no season has a week twice."""

    month: int = 1
    #: The first week of the next season, by lake, stream and year, where the records decide it.
    starts: Mapping[tuple[str, str, float], float] = field(default_factory=dict)
    #: Without the setting, that week in the streams whose catches name seasons across New Year.
    usual_starts: Mapping[Stream, float] = field(default_factory=dict)

    def start(self, lake: str, stream: str, year: float) -> float:
        if self.month == 1:
            return self.usual_starts.get((lake, stream), math.inf)
        return self.starts.get((lake, stream, year)) or _first_week(year, self.month)

    def before_new_year(self, weeks: pd.DataFrame) -> pd.Series:
        """Whether each calendar year and week is in the season that ends in the next year."""
        years = weeks[SEASON].dropna().drop_duplicates()
        years["start"] = [self.start(*year) for year in years.itertuples(index=False)]
        starts = weeks[SEASON].merge(years, how="left")["start"].to_numpy(float)
        return weeks["week"] >= starts


def calendar_from(month: int, weeks: pd.DataFrame) -> Calendar:
    """`weeks` holds the records' lake, stream, calendar year, week and, where known, day."""
    spans = weeks.groupby(WEEK)["day"].agg(["min", "max"])
    held: dict[tuple[str, str, float], dict[float, _Span]] = defaultdict(dict)
    for (lake, stream, year, week), first, last in spans.itertuples():
        held[lake, stream, year][week] = _Span(first, last)
    starts: dict[tuple[str, str, float], float] = {}
    for (lake, stream, year), own in held.items():  # In the order of years.
        start = _start_in(year, month, own)
        earlier = starts.get((lake, stream, year - 1), math.inf)
        if earlier < start and earlier in own and earlier in held[lake, stream, year - 1]:
            start = earlier  # The season would begin and end with one week number.
        starts[lake, stream, year] = start
    return Calendar(month, starts)


@dataclass(frozen=True)
class _Span:
    """The first and last day with records in a week; NaT where they have no dates."""

    first: pd.Timestamp
    last: pd.Timestamp


def _first_week(year: float, month: int) -> int:
    """The first week with most of its days in the month."""
    return datetime.date(int(year), month, 4).isocalendar().week


def _start_in(year: float, month: int, held: Mapping[float, _Span]) -> float:
    """The week that holds the month's first day goes with its records' dates or neighbours."""
    first_day = pd.Timestamp(int(year), month, 1)
    week = first_day.isocalendar().week
    if week not in held or first_day.day_of_week == 0:
        return _first_week(year, month)
    if held[week].first >= first_day:
        return week
    if held[week].last < first_day:
        return week + 1
    for distance in range(1, _NEARBY_WEEKS + 1):
        before, after = week - distance in held, week + distance in held
        if before != after:
            return week if after else week + 1
        if before:
            break
    return _first_week(year, month)
