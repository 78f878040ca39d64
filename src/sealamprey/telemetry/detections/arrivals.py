"""One fish's visits as a course on the network, with the sites that it passed unseen.

Times are in seconds.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.telemetry.detections import doubts
from sealamprey.telemetry.detections.events import FALSE, SET_ASIDE
from sealamprey.telemetry.detections.network import DOWN, UNKNOWN, UP, Network, shortest_ways
from sealamprey.telemetry.detections.outages import Outages
from sealamprey.telemetry.detections.visits import (
    JUMP,
    SAME_PING,
    SILENCE_S,
    Pair,
    Removed,
    Visit,
    merged,
)

#: What follows a fish's last arrival.
STOP = "(stop)"
#: The kinds of arrival that no true detection shows.
UNSURE = ("imputed", "heard_once")
#: One more reason for which detections are in no track.
UNLISTED = "unlisted_site"
#: Detections that do not show a move by themselves, but do show a pass that other sites vouch for.
_KIND_OF_PASS = {SAME_PING: "detected", JUMP: "detected", FALSE: "heard_once"}


class Arrival(NamedTuple):
    site: str
    at: float
    left: float
    #: Empty where the move to it could not be explained.
    direction: str
    kind: str
    #: The site was out of the water at some time between the fish's detections on either side.
    receiver_out: bool = False
    #: What is in doubt about the fish's next step.
    status: str = OK


class Move(NamedTuple):
    time: float
    from_site: str
    to_site: str
    problem: str
    detail: str = ""


@dataclass
class Course:
    year: int
    trap_site: str
    #: The detections that are still in no arrival.
    removed: list[Removed]
    arrivals: list[Arrival] = field(default_factory=list)
    unexplained: list[Move] = field(default_factory=list)
    #: Those of `removed` that have turned out to show a pass.
    used: set[Removed] = field(default_factory=set)

    @cached_property
    def _by_time(self) -> list[tuple[float, Removed]]:
        able = [each for each in self.removed if each.reason in _KIND_OF_PASS]
        return sorted(
            {(time, each) for each in able for time in (each.visit.first, each.visit.last)}
        )

    def heard_between(self, here: Visit, there: Visit) -> list[tuple[float, Removed]]:
        """The removed detections whose times fit a pass between two visits.

        Where ranges overlap, a fish is heard at the next site before it has left the last.
        """
        start = bisect_left(self._by_time, here.last - SILENCE_S, key=itemgetter(0))
        end = bisect_right(self._by_time, there.first + SILENCE_S, key=itemgetter(0))
        return [
            (time, each)
            for time, each in self._by_time[start:end]
            if each.reason != FALSE or here.last <= time <= there.first
        ]

    def doubt(self, number: int, status: str) -> None:
        arrival = self.arrivals[number]
        self.arrivals[number] = arrival._replace(status=joined([arrival.status, status]))


class Navigator:
    """Follows one fish at a time, and remembers what it works out about the network."""

    def __init__(
        self, network: Network, outages: Outages, most_missed: int, jumped: frozenset[Pair]
    ) -> None:
        self._network, self._outages, self._jumped = network, outages, jumped
        self._traps = network.having("trap")
        self._moves = cache(network.moves)
        self._ways = cache(
            lambda year, start, end, heard, out: shortest_ways(
                self._moves(year), start, end, most_missed, heard, out
            )
        )

    def course(
        self, fish: Any, visits: list[Visit], removed: list[Removed], usual_year: int
    ) -> Course:
        """`fish` is a row of `fish_of`."""
        trap_site = fish.trap_site or self._likely_trap(fish, visits)
        visits = _from_release_to_trap(visits, fish, trap_site)
        start = visits[0]
        year = usual_year if np.isnan(start.first) else pd.Timestamp(start.first, unit="s").year
        course = Course(year, trap_site, removed)
        visits = self._without_detours(course, visits)
        direction = self._heading_from(start.site) if start.site == fish.release_site else UNKNOWN
        course.arrivals.append(Arrival(start.site, start.first, start.last, direction, start.kind))
        for here, there in pairwise(visits):
            self._move(course, here, there)
        course.removed = [each for each in course.removed if each not in course.used]
        self._doubt_removed(course)
        if fish.taken and not fish.trap_site and self._traps:
            course.doubt(-1 - (len(course.arrivals) > 1 and bool(trap_site)), doubts.TRAPS_ASSUMED)
        return course

    def _heading_from(self, release_site: str) -> str:
        """Upstream, unless the river leads only down from there."""
        if not release_site:
            return UNKNOWN
        only_down = self._network.below(release_site) and not self._network.above(release_site)
        return DOWN if only_down else UP

    def _without_detours(self, course: Course, visits: list[Visit]) -> list[Visit]:
        """Where two sites overlap, the wrong one may hear a passing fish first or last.

        Taken as a visit, that needs a pass of the other site that it did not hear.
        """
        kept, nothing = visits[:1], frozenset[str]()
        for visit, after in pairwise(visits[1:]):
            before = kept[-1]
            beside = ""
            if visit.brief and visit.first - before.last <= SILENCE_S:
                ways = self._ways(course.year, visit.site, after.site, nothing, nothing)
                beside = before.site * (ways == [(before.site,)])
            if visit.brief and not beside and after.first - visit.last <= SILENCE_S:
                ways = self._ways(course.year, before.site, visit.site, nothing, nothing)
                beside = after.site * (ways == [(after.site,)])
            if beside:
                course.removed.append(Removed(visit, SAME_PING, beside))
            else:
                kept.append(visit)
        return merged([*kept, *visits[1:][-1:]])

    def _likely_trap(self, fish: Any, visits: Sequence[Visit]) -> str:
        """The one trap at the site where a fish was last heard, if it was caught or heard there."""
        if visits and visits[-1].site in self._traps:
            return visits[-1].site
        if not (visits and fish.taken):
            return ""
        near = [site for site in self._network.next_above(visits[-1].site) if site in self._traps]
        return near[0] if len(near) == 1 else ""

    def _move(self, course: Course, here: Visit, there: Visit) -> None:
        """Add the arrivals on the way from one visit to the next, and that one's own."""
        year, departure = course.year, len(course.arrivals) - 1
        meanwhile = course.heard_between(here, there) if here.last <= there.first else []
        out = self._outages.sites_out(here.last, there.first)
        heard = frozenset(each.visit.site for _, each in meanwhile)
        ways = self._ways(year, here.site, there.site, heard, out)
        if frozenset((here.site, there.site)) in self._jumped:
            course.doubt(departure, doubts.MANY_JUMPS)
        if len(ways) != 1:
            problem = "several_ways" if ways else "no_way"
            detail = " or ".join(" ".join(way) for way in ways)
            course.unexplained.append(Move(there.first, here.site, there.site, problem, detail))
            course.doubt(departure, doubts.UNEXPLAINED)
            _append(course, Arrival(there.site, there.first, there.last, "", there.kind))
            return

        legs = list(pairwise((here.site, *ways[0], there.site)))
        for number, (before, site) in enumerate(legs, start=1):
            if site == there.site:
                at, left, kind = there.first, there.last, there.kind
            elif pings := [(t, each) for t, each in meanwhile if each.visit.site == site]:
                at, left, kind = _pass_heard(course, pings, there)
            else:  # Evenly spaced in time.
                at = left = here.last + (there.first - here.last) * number / len(legs)
                kind = "imputed"
            direction = self._moves(year)[before][site]
            _append(course, Arrival(site, at, left, direction, kind, site in out))

    def _doubt_removed(self, course: Course) -> None:
        """Mark the arrival after which the fish may have been elsewhere than its track says."""
        sites = [arrival.site for arrival in course.arrivals]
        times = [np.nan_to_num(arrival.at, nan=-np.inf) for arrival in course.arrivals]
        unheard = all(arrival.kind != "detected" for arrival in course.arrivals)
        for visit, reason, from_site in course.removed:
            number = max(bisect_right(times, visit.last) - 1, 0)
            if sites[number] in self._traps:
                number = max(number - 1, 0)
            is_last = all(site in self._traps for site in sites[number + 1 : number + 3])
            # A fish that is heard where it has just been, or is next, loses nothing by that.
            nearby = sites[number:] if is_last else sites[max(number - 1, 0) : number + 2]
            if reason in SET_ASIDE:
                course.doubt(number, doubts.DETECTIONS_SET_ASIDE)
            elif visit.site in nearby:
                continue
            elif reason == SAME_PING:
                course.doubt(number, doubts.SITES_OVERLAP)
            elif reason == JUMP:
                often = frozenset((from_site, visit.site)) in self._jumped
                if often:
                    course.doubt(number, doubts.MANY_JUMPS)
                elif not visit.last < course.arrivals[number].left:  # It was not heard back.
                    course.doubt(number, doubts.DETECTIONS_SET_ASIDE)
            elif reason == UNLISTED:
                if is_last and not visit.last < course.arrivals[number].left:
                    course.doubt(number, doubts.SITES_NOT_LISTED)
            elif unheard or visit.site in self._moves(course.year).get(sites[number], {}):
                course.doubt(number, doubts.DETECTIONS_SET_ASIDE)


def _append(course: Course, arrival: Arrival) -> None:
    """Each arrival has a second of its own."""
    at = np.fmax(arrival.at, np.floor(course.arrivals[-1].at) + 1)
    course.arrivals.append(arrival._replace(at=at, left=np.fmax(arrival.left, at)))


def _pass_heard(
    course: Course, pings: list[tuple[float, Removed]], there: Visit
) -> tuple[float, float, str]:
    """The times and the kind of a pass that these detections show. True ones are now used."""
    true = [(time, each) for time, each in pings if each.reason != FALSE]
    course.used.update(each for _, each in true)
    (first, earliest), (last, _) = (true or pings)[0], (true or pings)[-1]
    return min(first, there.first - 1), last, _KIND_OF_PASS[earliest.reason]


def _from_release_to_trap(visits: list[Visit], fish: Any, trap_site: str) -> list[Visit]:
    """Add the release and the capture, where they were not at the first and the last site.

    A time that is not known is the nearest detection's. A fish never heard has only its release.
    """
    released, caught = (
        np.nan if pd.isna(time) else time.timestamp() for time in (fish.released, fish.caught)
    )
    if trap_site and not (visits and visits[-1].site == trap_site):
        caught = np.fmax(caught, visits[-1].last if visits else released)
        visits = [*visits, Visit(trap_site, caught, caught, kind="trapped")]
    if not visits or fish.release_site not in ("", visits[0].site):
        released = np.fmin(released, visits[0].first - 1 if visits else np.nan)
        visits = [Visit(fish.release_site, released, released, kind="release"), *visits]
    return visits
