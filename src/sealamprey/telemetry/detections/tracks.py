"""From events to each fish's arrivals on the network: Holbrook (2015), chapter 3."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.events import to_times, true_events
from sealamprey.telemetry.detections.network import UNKNOWN, UP, Network, shortest_ways

#: What follows a fish's last arrival.
STOP = "(stop)"
_ARRIVAL = ["animal_id", "year", "release_site", "site", "time", "direction", "kind"]
_DOUBT = ["animal_id", "time", "from_site", "to_site", "problem", "detail"]


class _Visit(NamedTuple):
    site: str
    first: Any
    last: Any
    kind: str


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
    fish = both.replace("", None).groupby(level=0).first().fillna("").astype(str)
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
    least_travel_s: float = 900,
    fastest_m_s: float = 3,
    most_missed: int = 1,
) -> Tracks:
    """From the checked detections and `tagged_fish`. A fish never detected is left out."""
    fish, events = fish_of(events, tagged, network), true_events(events)
    moves, arrivals, doubts = cache(network.moves), [], []

    @cache
    def least_time(one: str, other: str) -> np.timedelta64:
        seconds = network.metres(one, other) / fastest_m_s
        return np.timedelta64(round(least_travel_s if np.isnan(seconds) else seconds), "s")

    @cache
    def ways(year: int, start: str, end: str) -> list[tuple[str, ...]]:
        return shortest_ways(moves(year), start, end, most_missed)

    events = events[events["site"].isin(network.sites.index)]
    columns = [events[name].to_numpy() for name in ("site", "first", "last")]
    for animal, rows in events.groupby("animal_id").indices.items():
        about = fish.loc[animal]
        seen = map(_Visit, *(column[rows] for column in columns), ["detected"] * len(rows))
        visits, jumps = _without_jumps(seen, least_time)
        doubts += [(animal, *jump, "impossible_jump", "") for jump in jumps]
        visits = _from_release_to_trap(visits, about)
        year = pd.Timestamp(visits[0].first).year
        keys, here = (animal, year, about["release_site"]), visits[0]
        arrivals.append(
            (
                *keys,
                here.site,
                here.first,
                UP if here.site == about["release_site"] else UNKNOWN,
                here.kind,
            )
        )
        for there in visits[1:]:
            found = ways(year, here.site, there.site)
            if len(found) == 1:
                steps, gap = (here.site, *found[0], there.site), there.first - here.last
                for n, (last, site) in enumerate(pairwise(steps), start=1):
                    kind = there.kind if site == there.site else "imputed"
                    time = here.last + gap * n / (len(steps) - 1)
                    arrivals.append((*keys, site, time, moves(year)[last][site], kind))
            else:
                detail = " or ".join(" ".join(way) for way in found)
                problem = "several_ways" if found else "no_way"
                doubts.append((animal, there.first, here.site, there.site, problem, detail))
                arrivals.append((*keys, there.site, there.first, "", there.kind))
            here = there
    return Tracks(_with_next(pd.DataFrame(arrivals, columns=_ARRIVAL)), _frame(doubts, _DOUBT))


def _without_jumps(seen: Iterator[_Visit], least_time: Any) -> tuple[list[_Visit], list[tuple]]:
    """Drop the detections at another site that come sooner than a fish could have swum there."""
    visits, jumps = [next(seen)], []
    for visit in seen:
        here = visits[-1]
        if visit.site == here.site:
            visits[-1] = here._replace(last=visit.last)
        elif visit.last < (earliest := here.last + least_time(here.site, visit.site)):
            jumps.append((visit.first, here.site, visit.site))
        else:
            visits.append(visit._replace(first=max(visit.first, earliest)))
    return visits, jumps


def _from_release_to_trap(visits: list[_Visit], about: pd.Series) -> list[_Visit]:
    """A time that is not known, or that the detections contradict, is the nearest detection's."""
    first, last = visits[0].first, visits[-1].last
    if about["trap_site"] and about["trap_site"] != visits[-1].site:
        caught = np.fmax(about["caught"].to_datetime64(), last)
        visits = [*visits, _Visit(about["trap_site"], caught, caught, "trapped")]
    if about["release_site"] not in ("", visits[0].site):
        released = np.fmin(about["released"].to_datetime64(), first)
        visits = [_Visit(about["release_site"], released, released, "release"), *visits]
    return visits


def _frame(rows: list[tuple], columns: list[str]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=columns).astype(str)
    return frame.assign(time=frame["time"].str[:19].str.replace("T", " "))


def _with_next(arrivals: pd.DataFrame) -> pd.DataFrame:
    following = arrivals.groupby("animal_id")[["site", "direction"]].shift(-1)
    table = _frame(list(arrivals.itertuples(index=False)), _ARRIVAL).astype({"year": int})
    return table.assign(
        direction=table["direction"].replace("", UNKNOWN),
        next=following["site"].mask(following["direction"] == "", "").fillna(STOP).astype(str),
    )
