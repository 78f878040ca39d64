"""Availability, local efficiency and exploitation: Holbrook (2015), chapter 2, "Data analysis"."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import VALUES, estimates_table
from sealamprey.stats.posterior import Posterior, hpd_summary
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import release_groups
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, BY_TRAP, TRAPS

#: A judgement: HPD limits need more draws than medians do. The paper kept 100,000.
DRAWS = 8000


@dataclass(frozen=True)
class Performance:
    """Draws, before any allowance for the tag effect. The three likelihoods are independent."""

    #: φ: the share of a release that came to a trap site. By year, release site and trap.
    availability: dict[tuple[int, str, str], np.ndarray]
    #: p: the share of those at a trap site that was caught. By year and trap.
    efficiency: dict[tuple[int, str], np.ndarray]
    #: ω. It is 1 where no coded wire tags went with the acoustic ones, and `status` then says so.
    tag_effect: np.ndarray
    status: str
    #: The years and traps that no tagged fish reached, whose efficiency is only its prior.
    unvisited: set[tuple[int, str]]

    @classmethod
    def of(cls, groups: pd.DataFrame, effect: Posterior, rng: np.random.Generator) -> "Performance":
        came = release_groups.availability(groups)
        releases = came.cells(BY_RELEASE)
        shares = came.draw_shares(releases, DRAWS, substream(rng, "availability"))
        availability = {
            (year, site, trap): shares[:, cell, fate]
            for cell, (year, site) in enumerate(releases.factors.itertuples(index=False))
            for fate, trap in enumerate(TRAPS)
        }

        caught = release_groups.local_efficiency(groups)
        traps = caught.cells(BY_TRAP)
        shares = caught.draw_shares(traps, DRAWS, substream(rng, "efficiency"))
        efficiency = {
            (year, trap): shares[:, cell, 0]
            for cell, (year, trap) in enumerate(traps.factors.itertuples(index=False))
        }

        visitors = caught.groups.assign(fish=caught.at_risk).groupby(list(BY_TRAP))["fish"].sum()
        return cls(
            availability,
            efficiency,
            tag_effect=effect.draws["effect"][:, 0] if effect.draws else np.ones(DRAWS),
            status=effect.status if effect.draws else "no_tag_effect",
            unvisited=set(visitors.index[visitors == 0]),
        )

    def exploitation(self, year: int, site: str, trap: str) -> np.ndarray:
        """λ = φ·p / ω: the share of the untagged fish at a release site that the trap took."""
        return self.availability[year, site, trap] * self.efficiency[year, trap] / self.tag_effect

    def blank_unvisited(self, table: pd.DataFrame) -> pd.DataFrame:
        """Empty the rows that rest on the efficiency of a trap that no tagged fish reached."""
        cells = pd.MultiIndex.from_frame(table[list(BY_TRAP)])
        unknown = cells.isin(list(self.unvisited)) & (table["quantity"] != "availability")
        table = table.copy()
        table.loc[unknown, [*VALUES, "status"]] = [np.nan] * len(VALUES) + ["no_fish"]
        return table


def rates(draws: Performance) -> pd.DataFrame:
    """Exploitation allows for the tag effect. The other two are those of the acoustic fish."""
    keys = ["quantity", "year", "release_site", "trap"]
    rows = []

    def add(key: tuple[str, int, str, str], values: np.ndarray, status: str = "ok") -> None:
        rows.append(dict(zip(keys, key, strict=True)) | hpd_summary(values) | {"status": status})

    for (year, site, trap), values in draws.availability.items():
        add(("availability", year, site, trap), values)
    for (year, trap), values in draws.efficiency.items():
        add(("local_efficiency", year, "", trap), values)
    for year, site, trap in draws.availability:
        add(("exploitation", year, site, trap), draws.exploitation(year, site, trap), draws.status)
    return draws.blank_unvisited(estimates_table(rows, keys))
