"""The sites of a river, and the moves that are possible among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

UP, DOWN, UNKNOWN = "upstream", "downstream", "unknown"
#: By site, the sites that can come next, each with the fish's heading on arrival.
Moves = dict[str, dict[str, str]]
_EARTH_RADIUS_M = 6_371_000


@dataclass(frozen=True)
class Network:
    #: By site: role, first_year, latitude and longitude.
    sites: pd.DataFrame
    #: Pairs of a site and a neighbour upstream of it.
    reaches: tuple[tuple[str, str], ...]

    @classmethod
    def of(cls, table: pd.DataFrame) -> "Network":
        """From the table `sites`. A site that is only named as downstream has a receiver."""
        linked = table[table["downstream"] != ""]
        columns = ["role", "first_year", "latitude", "longitude"]
        about = table.reindex(columns=["site", *columns]).replace({"role": {"receiver": None}})
        names = sorted({*table["site"], *linked["downstream"]})
        sites = about.groupby("site").first().reindex(names).astype({"role": object})
        reaches = sorted(zip(linked["downstream"], linked["site"], strict=True))
        return cls(sites.fillna({"role": "receiver"}), tuple(reaches))

    def above(self, site: str) -> list[str]:
        return [upper for lower, upper in self.reaches if lower == site]

    def below(self, site: str) -> list[str]:
        return [lower for lower, upper in self.reaches if upper == site]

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
    def _coordinates(self) -> dict[str, np.ndarray]:
        places = self.sites[["latitude", "longitude"]].to_numpy(float)
        return dict(zip(self.sites.index, places, strict=True))

    def metres(self, one: str, other: str) -> float:
        """In a straight line on an equirectangular map, or NaN without coordinates."""
        at = np.array([self._coordinates[one], self._coordinates[other]])
        north, east = np.radians(at[1] - at[0])
        latitude = np.radians(at[:, 0].mean())
        return float(_EARTH_RADIUS_M * np.hypot(north, east * np.cos(latitude)))

    def moves(self, year: int) -> Moves:
        """The direct moves of a year, which are the paper's "first-order site-transitions".

        A fish goes on to the next receiver or trap. It can also cross to a site that shares a
        neighbour with its own, since the channels part somewhere between the receivers. It passes
        unseen wherever there is no receiver.
        """
        traps = set(self.having("trap"))
        unseen = {*self.having("release"), *self.sites.index[self.sites["first_year"] > year]}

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

        moves = {}
        for site in self.sites.index.difference(list(traps)):
            crossed_up, crossed_down = across(site, upstream=True), across(site, upstream=False)
            straight_up = onward(site, upstream=True) | traps.intersection(self.above(site))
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


def shortest_ways(moves: Moves, start: str, end: str, most_missed: int) -> list[tuple[str, ...]]:
    """The sites that a fish would have passed unseen, by each way that has the fewest.

    A direct move has one way, which is empty. A move that misses over `most_missed` has none.
    """
    ways: list[tuple[str, ...]] = [(start,)]
    for _ in range(most_missed + 1):
        if arrived := [way[1:] for way in ways if end in moves.get(way[-1], {})]:
            return arrived
        ways = [(*way, site) for way in ways for site in moves.get(way[-1], {}) if site not in way]
    return []
