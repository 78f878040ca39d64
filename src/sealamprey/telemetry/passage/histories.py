"""Encounter histories: for each step upstream, the letter of a fish's channel, or 0."""

import re
from dataclasses import dataclass
from functools import cached_property
from string import ascii_uppercase

import pandas as pd

from sealamprey.telemetry.detections.network import Network

#: Holbrook (2015), Figure 1.1.
CHEBOYGAN = pd.DataFrame(
    [
        ("1A", "", "release"),
        ("2A", "1A", "receiver"),
        ("3A", "2A", "above_dam"),
        ("3B", "2A", "receiver"),
        ("4A", "3A", "receiver"),
        ("4B", "3B", "trap"),
        ("5A", "4A", "receiver"),
    ],
    columns=["site", "downstream", "role"],
)


@dataclass(frozen=True)
class Channels:
    """A river that only ever forks on the way up from one release site."""

    network: Network

    @classmethod
    def of(cls, sites: pd.DataFrame | None) -> "Channels":
        return cls(Network.of(CHEBOYGAN if sites is None or sites.empty else sites))

    @property
    def is_tree(self) -> bool:
        """Whether it is so, with no more channels than there are letters."""
        network = self.network
        mouths = sum(depth == 0 for depth in network.depth.values())
        ends = sum(not network.above(site) for site in network.depth)
        only_forks = len(network.reaches) + 1 == len(network.depth) == len(network.sites)
        return mouths == 1 and only_forks and ends <= len(ascii_uppercase)

    @property
    def sites(self) -> list[str]:
        """From the release site up."""
        return list(self.network.depth)

    @cached_property
    def letters(self) -> dict[str, str]:
        """A site named like 3B has that letter. Otherwise the first of a fork's branches, by name,
        keeps the letter, and each other one takes the next that is free.
        """
        depth = self.network.depth
        if all(re.fullmatch(f"{depth[site] + 1}[A-Z]", site) for site in depth):
            return {site: site[-1] for site in depth}
        letters, free = {self.sites[0]: "A"}, iter(ascii_uppercase[1:])
        for site in self.sites:
            for number, upper in enumerate(self.network.above(site)):
                letters[upper] = next(free) if number else letters[site]
        return letters

    def way_to(self, site: str) -> list[str]:
        """The sites from the release up to this one, both included."""
        below = self.network.below(site)
        return [*self.way_to(below[0]), site] if below else [site]

    def written(self, seen: set[str]) -> str:
        """The history of a fish that was released, and then seen at these sites."""
        depth = self.network.depth
        letter_at = {depth[site]: self.letters[site] for site in {self.sites[0], *seen}}
        return "".join(letter_at.get(step, "0") for step in range(max(depth.values()) + 1))

    def read(self, history: str) -> list[str] | None:
        """The sites of a history from the release on, or None where no fish could have it."""
        places = {(self.network.depth[site], letter): site for site, letter in self.letters.items()}
        history = history.upper()
        seen = [
            places.get((step, letter), "") for step, letter in enumerate(history) if letter != "0"
        ]
        if not seen or "" in seen or not set(seen) <= set(self.way_to(seen[-1])):
            return None
        return seen if self.written(set(seen)) == history else None
