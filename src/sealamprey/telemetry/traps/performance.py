"""Availability, local efficiency and exploitation: Holbrook (2015), chapter 2, "Data analysis"."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined, qualified
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import VALUES, estimates_table
from sealamprey.stats.posterior import Posterior, hpd_summary
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import release_groups
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, BY_TRAP

#: A judgement: HPD limits need more draws than medians do. The paper kept 100,000.
DRAWS = 8000
ABOVE_ONE = "share_above_one"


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
    #: The years and release sites from which no fish was detected, likewise for availability.
    unheard: set[tuple[int, str]]
    #: The summaries of φ and p without Monte Carlo error, by the same keys as their draws.
    exact: dict[tuple[Any, ...], dict[str, float]]
    traps: list[str]
    #: No fish came to more than one trap, so the shares that came to each add up.
    exclusive: bool

    @classmethod
    def of(cls, groups: pd.DataFrame, effect: Posterior, rng: np.random.Generator) -> "Performance":
        came = release_groups.availability(groups)
        releases = came.cells(release_groups.by_release(came))
        shares = came.draw_shares(releases, DRAWS, substream(rng, "availability"))
        availability: dict[Any, np.ndarray] = {}
        exact: dict[tuple[Any, ...], dict[str, float]] = {}
        # A release's key is followed by the trap of the fate, unless it holds one itself.
        fates: list[tuple[str, ...]] = [(trap,) for trap in came.traps] or [()]
        summaries = [came.exact_shares(releases, fate) for fate in range(len(fates))]
        for (cell, release), (fate, trap) in product(enumerate(releases.keys), enumerate(fates)):
            availability[*release, *trap] = shares[:, cell, fate]
            exact[*release, *trap] = summaries[fate][cell]

        caught = release_groups.local_efficiency(groups)
        traps = caught.cells(BY_TRAP)
        shares = caught.draw_shares(traps, DRAWS, substream(rng, "efficiency"))
        efficiency = {
            (year, trap): shares[:, cell, 0] for cell, (year, trap) in enumerate(traps.keys)
        }

        exact |= dict(zip(traps.keys, caught.exact_shares(traps, 0), strict=True))

        visitors = caught.groups.assign(fish=caught.at_risk).groupby(list(BY_TRAP))["fish"].sum()
        heard = came.groups.assign(fish=came.at_risk).groupby(list(BY_RELEASE))["fish"].sum()
        return cls(
            availability,
            efficiency,
            tag_effect=effect.draws["effect"][:, 0] if effect.draws else np.ones(DRAWS),
            status=effect.status if effect.draws else "no_tag_effect",
            unvisited=set(visitors.index[visitors == 0]),
            unheard=set(heard.index[heard == 0]),
            exact=exact,
            traps=release_groups.traps_of(groups),
            exclusive=bool(came.traps),
        )

    @classmethod
    def pooled(
        cls, imputations: Sequence[pd.DataFrame], effect: Posterior, rng: np.random.Generator
    ) -> "Performance":
        """Each of several readings of the groups gives an equal share of the draws."""
        if len(imputations) == 1:
            return cls.of(imputations[0], effect, rng)
        parts = [cls.of(g, effect, substream(rng, str(n))) for n, g in enumerate(imputations)]
        turn = np.arange(DRAWS) % len(parts)

        def mixed(each: list[dict[Any, np.ndarray]]) -> dict[Any, np.ndarray]:
            return {key: np.choose(turn, [own[key] for own in each]) for key in each[0]}

        availability = mixed([part.availability for part in parts])
        efficiency = mixed([part.efficiency for part in parts])
        return replace(
            parts[0],
            availability=availability,
            efficiency=efficiency,
            exact={key: hpd_summary(draws) for key, draws in (availability | efficiency).items()},
            unvisited=set.union(*(part.unvisited for part in parts)),
            exclusive=all(part.exclusive for part in parts),
        )

    def exploitation(self, year: int, site: str, trap: str) -> np.ndarray:
        """λ = φ·p / ω: the share of the untagged fish at a release site that the trap took."""
        return self.availability[year, site, trap] * self.efficiency[year, trap] / self.tag_effect

    def status_of(self, largest_share: float) -> str:
        """Of a number that allows for the tag effect, which can carry a share past the whole."""
        return joined([self.status, ABOVE_ONE if largest_share > 1 else OK])

    def largest_shares(self, year: int, effect_at_trap: np.ndarray) -> np.ndarray:
        """For each column of ω^π, the largest median of the shares that cannot exceed 1.

        Those are each trap's efficiency, and each release's availability to all traps together.
        """
        on_the_way = self.tag_effect[:, None] / effect_at_trap
        sites = {site for in_year, site, _ in self.availability if in_year == year}
        together = np.sum if self.exclusive else np.max
        shares = [
            together([self.availability[year, site, t] for t in self.traps], 0)[:, None]
            / on_the_way
            for site in sites
            if (year, site) not in self.unheard
        ]
        shares += [
            self.efficiency[year, trap][:, None] / effect_at_trap
            for trap in self.traps
            if (year, trap) not in self.unvisited
        ]
        return np.max([np.zeros(on_the_way.shape[1]), *(np.median(s, axis=0) for s in shares)], 0)

    def blank_unvisited(self, table: pd.DataFrame) -> pd.DataFrame:
        """Empty the rows that rest on a trap that no tagged fish reached, or a release unheard."""
        cells = pd.MultiIndex.from_frame(table[list(BY_TRAP)])
        unknown = cells.isin(list(self.unvisited)) & (table["quantity"] != "availability")
        releases = pd.MultiIndex.from_frame(table[["year", "release_site"]])
        unknown |= releases.isin(list(self.unheard))
        table = table.copy()
        table.loc[unknown, VALUES] = np.nan
        return qualified(table, "no_fish", unknown)


def rates(draws: Performance) -> pd.DataFrame:
    """Exploitation allows for the tag effect. The other two are those of the acoustic fish."""
    keys = ["quantity", "year", "release_site", "trap"]
    rows = []

    def add(key: tuple[str, int, str, str], values: dict[str, Any]) -> None:
        rows.append(dict(zip(keys, key, strict=True)) | values)

    for year, site, trap in draws.availability:
        add(("availability", year, site, trap), draws.exact[year, site, trap])
    for year, trap in draws.efficiency:
        add(("local_efficiency", year, "", trap), draws.exact[year, trap])
    for year, site, trap in draws.availability:
        share = hpd_summary(draws.exploitation(year, site, trap))
        status = draws.status_of(share["estimate"])
        add(("exploitation", year, site, trap), share | {"status": status})
    return draws.blank_unvisited(estimates_table(rows, keys))
