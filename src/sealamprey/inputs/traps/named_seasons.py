"""Catches given by year and week: is the year the calendar's, or the name of a season?"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

import pandas as pd

from sealamprey.inputs.rows import Rows, Source
from sealamprey.inputs.traps.calendars import Stream
from sealamprey.inputs.traps.keys import SEASON, WEEK
from sealamprey.inputs.traps.wrapping import WEEKS, adjoin, start_by_gap, start_by_order

Season = tuple[str, str, float]
_Pairs = Collection[tuple[float, float]]
#: A dated release this many weeks before a stream's earliest start still belongs to the season.
_MARGIN_WEEKS = 4


@dataclass
class _Year:
    """The weeks under one year, in each file's order, with their first dates or ""."""

    files: dict[Source, dict[float, str]] = field(default_factory=lambda: defaultdict(dict))

    @property
    def weeks(self) -> set[float]:
        return {week for weeks in self.files.values() for week in weeks}


@dataclass
class NamedSeasons:
    #: The streams whose years are the names of seasons.
    streams: set[Stream] = field(default_factory=set)
    #: The first week of each season that runs across New Year.
    starts: dict[Season, float] = field(default_factory=dict)
    #: Those among them for which only a gap says so.
    assumed: list[Season] = field(default_factory=list)
    #: For each stream with such seasons, a week between the end of one and the start of the next.
    usual_starts: dict[Stream, float] = field(default_factory=dict)


def named_seasons(
    catches: pd.DataFrame, recaptures: Rows | None, *, has_setting: bool
) -> NamedSeasons:
    streams: dict[Stream, dict[float, _Year]] = defaultdict(lambda: defaultdict(_Year))
    weeks = catches.drop_duplicates([*WEEK, "_source"])[[*WEEK, "_source", "date"]]
    for lake, stream, year, week, source, date in weeks.itertuples(index=False):
        streams[lake, stream][year].files[source][week] = date
    pairs = _pairs_of_weeks(recaptures)
    named = NamedSeasons()
    for place, years in streams.items():
        if any(max(year.weeks) > WEEKS + 1 for year in years.values()):
            named.streams.add(place)  # These are no weeks of a calendar.
            continue
        starts = {name: start for name, year in years.items() if (start := _by_order(year))}
        if starts or not _is_calendar(years, has_setting=has_setting):
            for name, year in years.items():
                start = start_by_gap(year.weeks, pairs[(*place, name)])
                if start and name not in starts and not _has_dates(year):
                    starts[name] = start
                    named.assumed.append((*place, name))
        if starts:
            named.streams.add(place)
            named.starts |= {(*place, name): start for name, start in starts.items()}
            named.usual_starts[place] = _usual_start(years, starts)
    return named


def _pairs_of_weeks(recaptures: Rows | None) -> Mapping[Season, _Pairs]:
    pairs: dict[Season, set[tuple[float, float]]] = defaultdict(set)
    if recaptures:
        found = recaptures.frame[recaptures["recaptured"] != 0]
        found = found[[*SEASON, "release_week", "recovery_week"]].dropna().drop_duplicates()
        for lake, stream, year, release, recovery in found.itertuples(index=False):
            pairs[lake, stream, year].add((release, recovery))
    return pairs


def _is_dated(weeks: Mapping[float, str]) -> bool:
    return "" not in weeks.values() and len(set(weeks.values())) == len(weeks) > 1


def _has_dates(year: _Year) -> bool:
    return len(year.files) == 1 and all(map(_is_dated, year.files.values()))


def _by_order(year: _Year) -> float | None:
    """The start that a file's dates show, or else the order of its rows."""
    starts = []
    for weeks in year.files.values():
        dated = _is_dated(weeks)
        order = sorted(weeks, key=weeks.__getitem__) if dated else list(weeks)
        if start := start_by_order(order, of_dates=dated and _spans_years(weeks)):
            starts.append(start)
    if not starts:
        return None
    # Another file of the same season can start a little earlier.
    start = min(starts)
    return start if len(year.files) == 1 else min(start, start_by_gap(year.weeks, ()) or start)


def _spans_years(weeks: Mapping[float, str]) -> bool:
    return len({date[:4] for date in weeks.values()}) > 1


def _is_calendar(years: Mapping[float, _Year], *, has_setting: bool) -> bool:
    """Whether trapping goes on from one year's last weeks into the next year's first.

    Seasons whose weeks were sorted look the same. Without the setting they are told apart by
    their ends: in a calendar, some year holds only one side of New Year.
    """
    ends = {name: (min(year.weeks), max(year.weeks)) for name, year in years.items()}
    joined = [
        name for name in ends if name + 1 in ends and adjoin(ends[name][1], ends[name + 1][0])
    ]
    involved = (ends[year] for name in joined for year in (name, name + 1))
    return bool(joined) and (
        has_setting or not all(adjoin(last, first) for first, last in involved)
    )


def _usual_start(years: Mapping[float, _Year], starts: Mapping[float, float]) -> float:
    earliest = min(starts.values())
    last = max(week for name, start in starts.items() for week in years[name].weeks if week < start)
    return min(earliest, max(earliest - _MARGIN_WEEKS, last + 1))
