"""From events to each fish's arrivals on the network: Holbrook (2015), chapter 3."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.events import to_times, true_events
from sealamprey.telemetry.detections.network import UNKNOWN, UP, Network, shortest_ways

#: What follows a fish's last arrival.
STOP = "(stop)"
#: The direction of an arrival whose move is unexplained, until `_with_next` has seen it.
_UNEXPLAINED = ""


@dataclass(frozen=True)
class Limits:
    """What a fish can do between two detections. These are the settings `routes`."""

    #: Between sites without coordinates. The 15 minutes of "Data processing".
    least_travel_s: float = 900
    #: Between sites with them. A judgement: 15 minutes over the paper's nearest such pair of
    #: sites, 2.8 km apart, is 3.1 m/s.
    fastest_m_s: float = 3
    #: Receivers in a row that may be imputed. The paper's "second-order" moves miss one.
    most_missed: int = 1


class _Visit(NamedTuple):
    site: str
    first: np.datetime64
    last: np.datetime64
    kind: str


class _Arrival(NamedTuple):
    site: str
    time: np.datetime64
    direction: str
    kind: str


class _Doubt(NamedTuple):
    time: np.datetime64
    from_site: str
    to_site: str
    problem: str
    detail: str = ""


class Tracks(NamedTuple):
    #: One row an arrival, whose `kind` is release, detected, imputed or trapped. `next` is the
    #: next site, STOP, or empty where the move to it could not be explained.
    arrivals: pd.DataFrame
    #: The impossible jumps that were dropped, and the moves that could not be explained.
    doubts: pd.DataFrame


def fish_of(events: pd.DataFrame, tagged: pd.DataFrame | None, network: Network) -> pd.DataFrame:
    """Each fish's release and capture: from `tagged_fish`, or else from the export."""
    columns = ["release_site", "released", "trap_site", "caught"]
    renamed = {"release_location": "release_site", "utc_release_date_time": "released"}
    exported = events.drop_duplicates("animal_id").rename(columns=renamed)
    listed = [table.set_index("animal_id") for table in (tagged, exported) if table is not None]
    both = pd.concat([table.reindex(columns=columns).astype(object) for table in listed])
    first_given = both.replace("", None).groupby(level=0).first()
    fish = first_given.fillna("").astype(str)
    return fish.assign(
        release_site=fish["release_site"].where(fish["release_site"].isin(network.sites.index), ""),
        trap_site=fish["trap_site"].where(fish["trap_site"].isin(network.having("trap")), ""),
        released=to_times(fish["released"]),
        caught=to_times(fish["caught"]),
    )


def follow(
    events: pd.DataFrame,
    tagged: pd.DataFrame | None,
    network: Network,
    limits: Limits | None = None,
) -> Tracks:
    """From the checked detections and `tagged_fish`. A fish never detected is left out.

    For each fish: drop its impossible jumps, add its release and its capture, and impute the
    sites that it must have passed unseen.
    """
    tracker = _Tracker(network, limits or Limits())
    fish = fish_of(events, tagged, network)
    events = true_events(events)
    events = events[events["site"].isin(network.sites.index)]
    sites, firsts, lasts = (events[name].to_numpy() for name in ("site", "first", "last"))

    arrivals, doubts = [], []
    for animal, rows in events.groupby("animal_id").indices.items():
        about = fish.loc[animal]
        seen = (_Visit(sites[row], firsts[row], lasts[row], "detected") for row in rows)
        visits, jumps = tracker.without_jumps(seen)
        visits = _from_release_to_trap(visits, about)
        year, release_site = pd.Timestamp(visits[0].first).year, about["release_site"]
        track, unexplained = tracker.arrivals(visits, year, release_site)
        arrivals += [(animal, year, release_site, *arrival) for arrival in track]
        doubts += [(animal, *doubt) for doubt in (*jumps, *unexplained)]

    arrival_columns = ["animal_id", "year", "release_site", *_Arrival._fields]
    return Tracks(
        arrivals=_with_next(pd.DataFrame(arrivals, columns=arrival_columns)),
        doubts=_as_text(pd.DataFrame(doubts, columns=["animal_id", *_Doubt._fields])),
    )


class _Tracker:
    """Judges one fish's moves at a time, and remembers what it works out about the network."""

    def __init__(self, network: Network, limits: Limits) -> None:
        self._network, self._limits = network, limits
        self._moves = cache(network.moves)
        self._ways = cache(self._find_ways)
        self._least_time = cache(self._find_least_time)

    def _find_ways(self, year: int, start: str, end: str) -> list[tuple[str, ...]]:
        return shortest_ways(self._moves(year), start, end, self._limits.most_missed)

    def _find_least_time(self, one: str, other: str) -> np.timedelta64:
        seconds = self._network.metres(one, other) / self._limits.fastest_m_s
        if np.isnan(seconds):
            seconds = self._limits.least_travel_s
        return np.timedelta64(round(seconds), "s")

    def without_jumps(self, seen: Iterator[_Visit]) -> tuple[list[_Visit], list[_Doubt]]:
        """Drop the detections at another site that come sooner than a fish could swim there."""
        visits, jumps = [next(seen)], []
        for visit in seen:
            here = visits[-1]
            if visit.site == here.site:
                visits[-1] = here._replace(last=visit.last)
                continue
            earliest = here.last + self._least_time(here.site, visit.site)
            if visit.last < earliest:
                jumps.append(_Doubt(visit.first, here.site, visit.site, "impossible_jump"))
            else:
                visits.append(visit._replace(first=max(visit.first, earliest)))
        return visits, jumps

    def arrivals(
        self, visits: list[_Visit], year: int, release_site: str
    ) -> tuple[list[_Arrival], list[_Doubt]]:
        """The arrivals, and the moves for which the network has no explanation or several."""
        start = visits[0]
        direction = UP if start.site == release_site else UNKNOWN
        arrivals, doubts = [_Arrival(start.site, start.first, direction, start.kind)], []
        for here, there in pairwise(visits):
            ways = self._ways(year, here.site, there.site)
            if len(ways) == 1:
                arrivals += self._along(here, ways[0], there, year)
            else:
                problem = "several_ways" if ways else "no_way"
                detail = " or ".join(" ".join(way) for way in ways)
                doubts.append(_Doubt(there.first, here.site, there.site, problem, detail))
                arrivals.append(_Arrival(there.site, there.first, _UNEXPLAINED, there.kind))
        return arrivals, doubts

    def _along(
        self, here: _Visit, missed: tuple[str, ...], there: _Visit, year: int
    ) -> Iterator[_Arrival]:
        """The arrivals at the `missed` sites, evenly spaced in time, and then the one `there`."""
        legs = list(pairwise((here.site, *missed, there.site)))
        gap = there.first - here.last
        for number, (left, site) in enumerate(legs, start=1):
            yield _Arrival(
                site,
                time=here.last + gap * number / len(legs),
                direction=self._moves(year)[left][site],
                kind=there.kind if site == there.site else "imputed",
            )


def _from_release_to_trap(visits: list[_Visit], about: pd.Series) -> list[_Visit]:
    """Add the release and the capture, where they were not at the first and the last site.

    A time that is not known, or that the detections contradict, is the nearest detection's.
    """
    first, last = visits[0].first, visits[-1].last
    if about["trap_site"] and about["trap_site"] != visits[-1].site:
        caught = np.fmax(about["caught"].to_datetime64(), last)
        visits = [*visits, _Visit(about["trap_site"], caught, caught, "trapped")]
    if about["release_site"] not in ("", visits[0].site):
        released = np.fmin(about["released"].to_datetime64(), first)
        visits = [_Visit(about["release_site"], released, released, "release"), *visits]
    return visits


def _as_text(table: pd.DataFrame) -> pd.DataFrame:
    """With the times cut to whole seconds."""
    table = table.astype(str)
    return table.assign(time=table["time"].str[:19].str.replace("T", " "))


def _with_next(arrivals: pd.DataFrame) -> pd.DataFrame:
    following = arrivals.groupby("animal_id")[["site", "direction"]].shift(-1)
    next_site = following["site"].mask(following["direction"] == _UNEXPLAINED, "").fillna(STOP)
    table = _as_text(arrivals).astype({"year": int})
    return table.assign(
        direction=table["direction"].replace(_UNEXPLAINED, UNKNOWN), next=next_site.astype(str)
    )
