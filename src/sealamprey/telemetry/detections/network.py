"""The sites of a river, and the moves that are possible among them."""

import heapq
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from sealamprey.telemetry.detections.places import PLACE, metres, spread

UP, DOWN, UNKNOWN = "upstream", "downstream", "unknown"
#: By site, the sites that can come next, each with the fish's heading on arrival.
Moves = dict[str, dict[str, str]]
#: A move with more explanations than this is no better known for listing them.
_MOST_WAYS = 16


def split_names(cell: str) -> list[str]:
    return [name for name in map(str.strip, cell.split(";")) if name]


@dataclass(frozen=True)
class Network:
    #: By site: role, first_year, latitude, longitude, radius_m and group.
    sites: pd.DataFrame
    #: Pairs of a site and a neighbour upstream of it.
    reaches: tuple[tuple[str, str], ...]
    #: By array, the site that it is part of.
    site_of: dict[str, str] = field(default_factory=dict)
    #: The release sites that have a receiver after all.
    listening: frozenset[str] = frozenset()

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Network":
        """From the table `sites`. A site that is only named as downstream has a receiver."""
        linked = table[table["downstream"] != ""]
        columns = ["role", "first_year", *PLACE, "group"]
        about = table.reindex(columns=["site", *columns]).astype({"role": object, "group": object})
        about = about.replace({"role": {"receiver": None}, "group": {"": None}})
        names = sorted({*table["site"], *linked["downstream"]})
        sites = about.groupby("site").first().reindex(names)
        sites = sites.astype({"role": object, "group": object, "first_year": float})
        reaches = sorted(zip(linked["downstream"], linked["site"], strict=True))
        listed = zip(table["site"], table.get("arrays", [""] * len(table)), strict=True)
        site_of = {name: name for name in names}
        site_of |= {array: site for site, cell in listed for array in split_names(cell)}
        defaults = {"role": "receiver", "group": "", "radius_m": 0.0}
        return cls(sites.fillna(defaults), tuple(reaches), site_of)

    def as_heard(self, events: pd.DataFrame) -> "Network":
        """With what the true events add: coordinates, and the receivers at release sites."""
        arrays = events.drop_duplicates("site").reindex(columns=["site", *PLACE])
        arrays["site"] = arrays["site"].map(self.site_of)
        exported = spread(arrays.dropna(subset="site")).reindex(self.sites.index)
        sites = self.sites.assign(radius_m=exported["radius_m"].fillna(0))
        lacking = sites[["latitude", "longitude"]].isna().any(axis=1)
        for name in ("latitude", "longitude"):
            sites[name] = sites[name].mask(lacking, exported[name])
        listening = frozenset(self.having("release")).intersection(arrays["site"])
        return replace(self, sites=sites, listening=listening)

    def above(self, site: str) -> list[str]:
        return [upper for lower, upper in self.reaches if lower == site]

    def below(self, site: str) -> list[str]:
        return [lower for lower, upper in self.reaches if upper == site]

    def reaches_past(self, skipped: Collection[str]) -> list[tuple[str, str]]:
        """The reaches of the river without these sites, whose neighbours then meet."""
        reaches = set(self.reaches)
        for site in skipped:
            lower = [one for one, other in reaches if other == site]
            upper = [other for one, other in reaches if one == site]
            reaches = {pair for pair in reaches if site not in pair} | set(product(lower, upper))
        return sorted(reaches)

    @cached_property
    def without_receiver(self) -> frozenset[str]:
        """The release sites that fish pass unheard."""
        return frozenset(self.having("release")) - self.listening

    def next_above(self, site: str) -> list[str]:
        """As `above`, but looking past the sites `without_receiver`."""
        reaches = self.reaches_past(self.without_receiver - {site})
        return [upper for lower, upper in reaches if lower == site]

    def next_below(self, site: str) -> list[str]:
        reaches = self.reaches_past(self.without_receiver - {site})
        return [lower for lower, upper in reaches if upper == site]

    def above_any(self, sites: Iterable[str]) -> set[str]:
        """All the sites upstream of one of these."""
        found: set[str] = set()
        nearest = set(sites)
        while nearest := {upper for lower, upper in self.reaches if lower in nearest} - found:
            found |= nearest
        return found

    def unwatched(self, year: int) -> set[str]:
        """The sites without a receiver."""
        not_yet = self.sites.index[self.sites["first_year"] > year]
        return {*self.having("release"), *not_yet} - self.listening

    def having(self, role: str) -> list[str]:
        return self.sites.index[self.sites["role"] == role].tolist()

    @cached_property
    def depth(self) -> dict[str, int]:
        """The most steps from a mouth to each site. Sites in a loop, and above one, have none."""
        depth: dict[str, int] = {}
        while ready := [
            site
            for site in self.sites.index
            if site not in depth and all(lower in depth for lower in self.below(site))
        ]:
            for site in ready:
                depth[site] = max((depth[lower] + 1 for lower in self.below(site)), default=0)
        return depth

    @cached_property
    def _places(self) -> dict[str, np.ndarray]:
        return dict(zip(self.sites.index, self.sites[PLACE].to_numpy(float), strict=True))

    def metres(self, one: str, other: str) -> float:
        """Between their centres, in a straight line. NaN without coordinates."""
        return float(metres(*self._places[one][:2], *self._places[other][:2]))

    def metres_between_receivers(self, one: str, other: str) -> float:
        """At least, between the nearest two."""
        return self.metres(one, other) - self._places[one][2] - self._places[other][2]

    def moves(self, year: int) -> Moves:
        """The direct moves of a year, which are the paper's "first-order site-transitions".

        A fish goes on to the next receiver or trap. It can also cross to a site that shares a
        neighbour with its own, since the channels part somewhere between the receivers. It passes
        unseen wherever there is no receiver.
        """
        traps, unseen = set(self.having("trap")), self.unwatched(year)

        def onward(site: str, *, upstream: bool) -> set[str]:
            """The first receivers that a fish meets if it keeps its heading."""
            nearest = set(self.above(site) if upstream else self.below(site)) - traps
            beyond = (onward(passed, upstream=upstream) for passed in nearest & unseen)
            return (nearest - unseen).union(*beyond)

        def across(site: str, *, upstream: bool) -> set[str]:
            """Those that it meets on this heading after it first went the other way, and turned."""
            turns = self.below(site) if upstream else self.above(site)
            after_turning = (onward(turn, upstream=upstream) for turn in turns)
            farther = (across(turn, upstream=upstream) for turn in turns if turn in unseen)
            return set().union(*after_turning, *farther)

        def traps_above(site: str) -> set[str]:
            nearest = set(self.above(site))
            return (nearest & traps).union(*map(traps_above, nearest & unseen))

        moves = {}
        for site in self.sites.index.difference(list(traps)):
            crossed_up, crossed_down = across(site, upstream=True), across(site, upstream=False)
            straight_up = onward(site, upstream=True) | traps_above(site)
            straight_down = onward(site, upstream=False)
            # A later line overrules an earlier one.
            heading = (
                dict.fromkeys(crossed_up, UP)
                | dict.fromkeys(crossed_down, DOWN)
                | dict.fromkeys(crossed_up & crossed_down, UNKNOWN)
                | dict.fromkeys(straight_up, UP)
                | dict.fromkeys(straight_down, DOWN)
            )
            moves[site] = {other: heading[other] for other in sorted(heading) if other != site}
        return moves


def shortest_ways(
    moves: Moves,
    start: str,
    end: str,
    most_missed: int,
    heard: Collection[str] = (),
    out: Collection[str] = (),
) -> list[tuple[str, ...]]:
    """The sites that a fish would have passed between two, by each way that is likeliest.

    That is the way on which fewest receivers missed it; then the one with fewest sites whose
    receivers were `out`; then the shortest. A site that `heard` it on the way did not miss it.
    A direct move has one way, which is empty. A move that misses over `most_missed` has none.
    """
    cost_of = {start: (0, 0, 0)}
    ways: dict[str, list[tuple[str, ...]]] = {start: [()]}
    waiting = [((0, 0, 0), start)]
    while waiting:
        cost, site = heapq.heappop(waiting)
        if cost > cost_of[site] or site == end:
            continue
        for onward in moves.get(site, {}):
            passed = onward != end
            unheard = passed and onward not in heard
            missed = unheard and onward not in out
            total = (cost[0] + missed, cost[1] + unheard, cost[2] + passed)
            if total[0] > most_missed or total > cost_of.get(onward, total):
                continue
            if total != cost_of.get(onward):
                cost_of[onward], ways[onward] = total, []
                heapq.heappush(waiting, (total, onward))
            ways[onward] += [(*way, onward) for way in ways[site][:_MOST_WAYS]]
    return sorted(way[:-1] for way in ways.get(end, []) if way)[:_MOST_WAYS]
