"""From events to each fish's arrivals on the network: Holbrook (2015), chapter 3."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import JUDGEMENT, qualified
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.arrivals import (
    STOP,
    UNLISTED,
    Arrival,
    Course,
    Move,
    Navigator,
)
from sealamprey.telemetry.detections.events import OTHER_TAG, REASONS, from_seconds, to_seconds
from sealamprey.telemetry.detections.fish import fish_of
from sealamprey.telemetry.detections.hidden import QUANTILE, hidden_ends, watched
from sealamprey.telemetry.detections.network import UNKNOWN, Network
from sealamprey.telemetry.detections.outages import Outages
from sealamprey.telemetry.detections.visits import (
    JUMP,
    SAME_PING,
    Pair,
    Removed,
    Visit,
    merged,
    often_jumped,
    without_echoes,
    without_jumps,
)

#: Expiry itself cuts the longer moves short, so a fish is given at least this. A judgement.
_LEAST_WAIT_S = 3 * 86_400
_ARRIVAL_COLUMNS = [
    "animal_id",
    "year",
    "release_site",
    "site",
    "time",
    "direction",
    "kind",
    "next",
]


@dataclass(frozen=True)
class Limits:
    """What a fish and a receiver can do. These are the settings `routes`."""

    #: Where `sites` lacks coordinates. The paper's 15 minutes were for sites kilometres apart.
    least_travel_s: float = 0
    #: A judgement: 15 minutes over the paper's nearest such pair, 2.8 km apart, is 3.1 m/s.
    fastest_m_s: float = 3
    #: Receivers in a row that may be imputed. The paper's "second-order" moves miss one.
    most_missed: int = 1
    #: A judgement, on the generous side, so that no true move is lost.
    range_m: float = 1000
    #: A ping lasts three to five seconds, and tags wait longer than this for the next.
    same_ping_s: float = 10


@dataclass(frozen=True)
class Tracking:
    """The tracks, with all that was worked out on the way."""

    #: One row an arrival, whose `kind` is release, detected, heard_once, imputed or trapped.
    #: `next` is the next site, STOP, or empty where that is not known.
    arrivals: pd.DataFrame
    #: The echoes and jumps that were dropped, and the moves that could not be explained.
    doubts: pd.DataFrame
    #: `fish_of`, with the trap that was assumed for a capture that names none.
    fish: pd.DataFrame
    #: With what the detections add to it.
    network: Network
    outages: Outages
    #: animal_id, site, reason and detections, of all that are in no track.
    removed: pd.DataFrame
    #: The pairs of sites between which many fish jump, with those fish.
    jumped: dict[Pair, int]
    #: `hidden.hidden_ends`.
    hidden: pd.DataFrame

    @property
    def all_released(self) -> bool:
        """Whether the fish that were never heard are known too."""
        return bool(self.fish["listed"].all())


def track(
    events: pd.DataFrame,
    tagged: pd.DataFrame | None,
    network: Network,
    limits: Limits = Limits(),
    receivers: pd.DataFrame | None = None,
) -> Tracking:
    """From the checked detections, `tagged_fish` and `receivers`.

    For each fish: drop its echoes and impossible jumps, add its release and its capture, and
    impute the sites that it must have passed unseen.
    """
    given = network
    network = network.as_heard(events[events["event"] > 0])
    fish = fish_of(events, tagged, network)
    events = _on_network(events, network)
    outages = Outages.of(receivers, network, events[events["reason"] == ""])
    heard, removed = _visits(events)

    lists_captures = bool((fish["trap_site"] != "").any())
    rule = _JumpRule(given, network, limits)
    for animal, visits in heard.items():
        visits = _outside_traps(visits, fish["trap_site"][animal], lists_captures, network)
        heard[animal], echoes = without_echoes(visits, limits.same_ping_s, network.depth)
        removed[animal] += map(rule.named, echoes)
    rule.jumped = often_jumped(heard.values(), rule.least_s)

    navigator = Navigator(network, outages, limits.most_missed, frozenset(rule.jumped))
    courses = {}
    usual_year = _usual_year(events, fish)
    for about in fish.itertuples():
        visits, jumps = without_jumps(heard.get(about.Index, []), rule.applied_s)
        dropped = [*removed.pop(about.Index, []), *jumps]
        courses[about.Index] = navigator.course(about, visits, dropped, usual_year)
    fish["trap_site"] = [course.trap_site for course in courses.values()]

    arrivals = _arrivals(courses, fish, events)
    arrivals["watched"] = watched(arrivals, network, outages)
    hidden = hidden_ends(arrivals, outages)
    left_over = {animal: course.removed for animal, course in courses.items()} | removed
    return Tracking(
        _as_table(arrivals, hidden),
        _doubts(courses),
        fish,
        network,
        outages,
        _removed(left_over),
        rule.jumped,
        hidden,
    )


class _JumpRule:
    def __init__(self, given: Network, as_heard: Network, limits: Limits) -> None:
        self._given, self._as_heard, self._limits = given, as_heard, limits
        self.least_s, self.applied_s = cache(self._least_s), cache(self._applied_s)
        self.jumped: dict[Pair, int] = {}

    def named(self, echo: Removed) -> Removed:
        """A site that is out of range has not heard the same ping: it is a jump there and back."""
        far = self.least_s(frozenset((echo.from_site, echo.visit.site))) > 0
        return echo._replace(reason=JUMP) if far else echo

    def _set_by_user(self, pair: Pair) -> float:
        return self._limits.least_travel_s if np.isnan(self._given.metres(*pair)) else 0

    def _least_s(self, pair: Pair) -> float:
        """A fish need only swim from the range of one site into that of the other."""
        metres = self._as_heard.metres_between_receivers(*pair) - 2 * self._limits.range_m
        return float(np.fmax(metres / self._limits.fastest_m_s, self._set_by_user(pair)))

    def _applied_s(self, pair: Pair) -> float:
        """Where many fish jump, the coordinates are doubted. The user's own limit stands."""
        return self._set_by_user(pair) if pair in self.jumped else self.least_s(pair)


def _on_network(events: pd.DataFrame, network: Network) -> pd.DataFrame:
    """In order, with sites for arrays, times in seconds, and the `reason` if one is no visit."""
    events = events.sort_values(["animal_id", "event"], kind="stable", ignore_index=True)
    site = events["site"].map(network.site_of)
    reason = events["event"].map(REASONS).fillna("").astype(str)
    return events.assign(
        site=site.fillna(events["site"]),
        first=to_seconds(events["first"]),
        last=to_seconds(events["last"]),
        detections=events.get("detections", 2),
        reason=reason.mask((reason == "") & site.isna(), UNLISTED),
    )


def _visits(events: pd.DataFrame) -> tuple[dict[str, list[Visit]], dict[str, list[Removed]]]:
    heard: dict[str, list[Visit]] = defaultdict(list)
    removed: dict[str, list[Removed]] = defaultdict(list)
    columns = ["animal_id", "reason", "site", "first", "last", "detections"]
    for animal, reason, *visit in zip(*(events[name].tolist() for name in columns), strict=True):
        if reason:
            removed[animal].append(Removed(Visit(*visit), reason))
        else:
            heard[animal].append(Visit(*visit))
    return dict(heard), removed


def _outside_traps(
    visits: list[Visit], caught_in: str, lists_captures: bool, network: Network
) -> list[Visit]:
    """A receiver at a trap also hears the fish outside it, which are at the site below.

    A fish is in the trap if it was last heard there, unless the list of captures says not.
    """
    traps = network.having("trap")
    if not any(visit.site in traps for visit in visits):
        return merged(visits)
    last = visits[-1]
    inside = last.site == caught_in or not lists_captures
    return merged(
        visit._replace(
            site=(network.next_below(visit.site) or network.below(visit.site) or [visit.site])[0]
        )
        if visit.site in traps and not (visit is last and inside)
        else visit
        for visit in visits
    )


def _usual_year(events: pd.DataFrame, fish: pd.DataFrame) -> int:
    """For a fish with neither a time of release nor a detection."""
    years = pd.to_datetime(events.groupby("animal_id")["first"].min(), unit="s").dt.year
    known = pd.concat([years, fish["released"].dt.year]).dropna()
    return int(known.mode()[0]) if len(known) else 0


def _arrivals(courses: dict[str, Course], fish: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    rows = [
        (animal, course.year, *arrival)
        for animal, course in courses.items()
        for arrival in course.arrivals
    ]
    arrivals = pd.DataFrame(rows, columns=["animal_id", "year", *Arrival._fields])
    kinds = dict.fromkeys(["animal_id", "site", "direction", "kind", "status"], str)
    arrivals = arrivals.astype(kinds | {"year": int, "at": float, "left": float})
    arrivals["release_site"] = arrivals["animal_id"].map(fish["release_site"]).astype(str)
    undated = arrivals["animal_id"].isin(fish.index[fish["released"].isna()])
    arrivals["undated"] = undated & (arrivals["kind"] == "release")
    if (events["reason"] == OTHER_TAG).any():
        # One of the tags that were set aside may be that of a fish that seems never to be heard.
        doubted = ~arrivals["animal_id"].isin(events["animal_id"])
        arrivals = qualified(arrivals, doubts.DETECTIONS_SET_ASIDE, doubted)
    return _with_expired_tags(arrivals, events)


def _with_expired_tags(arrivals: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """A fish whose tag ended soon after it was last heard may have gone on."""
    if "tag_ends" not in events:
        return arrivals
    ends = to_seconds(events.groupby("animal_id")["tag_ends"].first())
    following = arrivals.groupby("animal_id")["at"].shift(-1)
    wait = np.fmax((following - arrivals["left"]).quantile(QUANTILE), _LEAST_WAIT_S)
    soon = arrivals["animal_id"].map(ends).astype(float) < arrivals["left"] + wait
    expired = soon & following.isna() & (arrivals["kind"] == "detected")
    return qualified(arrivals, doubts.TAG_EXPIRED, expired)


def _as_table(arrivals: pd.DataFrame, hidden: pd.DataFrame) -> pd.DataFrame:
    following = arrivals.groupby("animal_id")[["site", "direction"]].shift(-1)
    is_hidden = following["site"].isna() & arrivals["animal_id"].isin(hidden["animal_id"])
    unknown = (following["direction"] == "") | is_hidden
    table = arrivals.assign(
        time=from_seconds(arrivals["at"]),
        departed=from_seconds(arrivals["left"].where(arrivals["kind"] == "detected")),
        direction=arrivals["direction"].replace("", UNKNOWN),
        next=following["site"].fillna(STOP).mask(unknown, "").astype(str),
    )
    table = qualified(table, doubts.RECEIVER_OUT, is_hidden)
    return table[[*_ARRIVAL_COLUMNS, "departed", "watched", "receiver_out", *JUDGEMENT]].astype(
        {"receiver_out": bool}
    )


def _doubts(courses: dict[str, Course]) -> pd.DataFrame:
    """The echoes of one site from another are one row for each fish."""
    rows = []
    for animal, course in courses.items():
        moves: dict[object, Move] = dict(enumerate(course.unexplained))
        for visit, reason, from_site in course.removed:
            if reason in (SAME_PING, JUMP):
                key = (from_site, visit.site, reason == JUMP and visit.first)
                moves.setdefault(key, Move(visit.first, from_site, visit.site, reason))
        rows += [(animal, *move) for move in sorted(moves.values())]
    table = pd.DataFrame(rows, columns=["animal_id", *Move._fields])
    table = table.assign(time=from_seconds(table["time"])).astype(str)
    return table.drop_duplicates(["animal_id", "time"], ignore_index=True)


def _removed(removed: dict[str, list[Removed]]) -> pd.DataFrame:
    rows = [
        (animal, visit.site, reason, visit.detections)
        for animal, own in removed.items()
        for visit, reason, _ in own
    ]
    keys = ["animal_id", "site", "reason"]
    table = pd.DataFrame(rows, columns=[*keys, "detections"]).astype({"detections": int})
    return table.groupby(keys, as_index=False).sum()
