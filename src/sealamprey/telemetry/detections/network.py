"""The sites of a river, and the moves that are possible among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

UP, DOWN, UNKNOWN = "upstream", "downstream", "unknown"
_EARTH_M = 6_371_000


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
            depth |= {s: max((depth[b] + 1 for b in self.below(s)), default=0) for s in ready}
        return depth

    @cached_property
    def _coordinates(self) -> dict[str, np.ndarray]:
        places = self.sites[["latitude", "longitude"]].to_numpy(float)
        return dict(zip(self.sites.index, places, strict=True))

    def metres(self, one: str, other: str) -> float:
        """In a straight line, or NaN without coordinates."""
        at = np.array([self._coordinates[one], self._coordinates[other]])
        north, east = np.radians(at[1] - at[0])
        return float(_EARTH_M * np.hypot(north, east * np.cos(np.radians(at[:, 0].mean()))))

    def moves(self, year: int) -> dict[str, dict[str, str]]:
        """From each site, the receivers and traps that can come next, and the heading on arrival.

        A fish can also cross to a site that shares a neighbour with its own, since the channels
        part somewhere between the receivers. It passes unseen wherever there is no receiver.
        """
        traps = set(self.having("trap"))
        unseen = {*self.having("release"), *self.sites.index[self.sites["first_year"] > year]}

        def onward(site: str, upstream: bool) -> set[str]:
            nearest = set(self.above(site) if upstream else self.below(site)) - traps
            return (nearest - unseen).union(*(onward(s, upstream) for s in nearest & unseen))

        def across(site: str, upstream: bool) -> set[str]:
            turns = self.below(site) if upstream else self.above(site)
            beyond = (across(turn, upstream) for turn in turns if turn in unseen)
            return set().union(*(onward(turn, upstream) for turn in turns), *beyond)

        moves = {}
        for site in self.sites.index.difference(list(traps)):
            up, down = across(site, True), across(site, False)
            heading = dict.fromkeys(up, UP) | dict.fromkeys(down, DOWN)
            heading |= dict.fromkeys(up & down, UNKNOWN)
            heading |= dict.fromkeys(onward(site, True) | traps.intersection(self.above(site)), UP)
            heading |= dict.fromkeys(onward(site, False), DOWN)
            moves[site] = {other: heading[other] for other in sorted(heading) if other != site}
        return moves


def shortest_ways(
    moves: dict[str, dict[str, str]], start: str, end: str, most_missed: int
) -> list[tuple[str, ...]]:
    """The sites that a fish would have passed unseen, by each way that has the fewest."""
    ways: list[tuple[str, ...]] = [(start,)]
    for _ in range(most_missed + 1):
        if arrived := [way[1:] for way in ways if end in moves.get(way[-1], {})]:
            return arrived
        ways = [(*way, s) for way in ways for s in moves.get(way[-1], {}) if s not in way]
    return []
