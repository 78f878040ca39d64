"""Availability, local efficiency, exploitation and abundance: Holbrook (2015), chapter 2."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import VALUES, estimates_table, lognormal
from sealamprey.stats.posterior import CHECKS, Posterior, hpd_summary
from sealamprey.stats.resampling import substream
from sealamprey.telemetry.traps import release_groups
from sealamprey.telemetry.traps.release_groups import BY_RELEASE, BY_TRAP, TRAPS

DRAWS = 8000
SHARES = np.linspace(0, 1, 21).round(2)


@dataclass(frozen=True)
class Performance:
    """Draws, before any allowance for the tag effect."""

    #: By year, release site and trap; and by year and trap.
    availability: dict[tuple[int, str, str], np.ndarray]
    efficiency: dict[tuple[int, str], np.ndarray]
    #: 1 where no coded wire tags went with the acoustic ones, and `status` then says so.
    tag_effect: np.ndarray
    status: str
    #: The years and traps that no tagged fish reached, whose efficiency is only its prior.
    unvisited: set[tuple[int, str]]

    @classmethod
    def of(cls, groups: pd.DataFrame, effect: Posterior, rng: np.random.Generator) -> "Performance":
        at_sites, caught = (
            release_groups.availability(groups),
            release_groups.local_efficiency(groups),
        )
        releases, shares = at_sites.dirichlet(BY_RELEASE, DRAWS, substream(rng, "availability"))
        traps, chances = caught.dirichlet(BY_TRAP, DRAWS, substream(rng, "efficiency"))
        fish = (
            caught.groups.assign(fish=caught.outcomes.sum(axis=1))
            .groupby(list(BY_TRAP))["fish"]
            .sum()
        )
        return cls(
            {
                (year, site, trap): shares[:, i, k]
                for i, (year, site) in enumerate(releases.itertuples(index=False))
                for k, trap in enumerate(TRAPS)
            },
            {key: chances[:, i, 0] for i, key in enumerate(traps.itertuples(False, None))},
            effect.draws["effect"][:, 0] if effect.draws else np.ones(DRAWS),
            effect.status if effect.draws else "no_tag_effect",
            set(fish.index[fish == 0]),
        )

    def exploitation(self, year: int, site: str, trap: str) -> np.ndarray:
        return self.availability[year, site, trap] * self.efficiency[year, trap] / self.tag_effect


def tag_effects(fits: dict[str, Posterior]) -> pd.DataFrame:
    """ω and its inverse, with acoustic fish counted from their release or from their detection."""
    rows = []
    for base, fit in fits.items():
        for name, power in (("tag_effect", 1), ("inverse", -1)):
            row: dict[str, Any] = {"base": base, "parameter": name, "status": "no_tag_effect"}
            if fit.draws:
                row |= hpd_summary(fit.draws["effect"][:, 0] ** power) | {"status": fit.status}
                row |= fit.checks.loc["chance"].to_dict()
            rows.append(row)
    return estimates_table(rows, ["parameter", "base"], CHECKS)


def rates(draws: Performance) -> pd.DataFrame:
    """Exploitation allows for the tag effect. The other two are those of the acoustic fish."""
    keys = ["quantity", "year", "release_site", "trap"]
    found = [(("availability", *key), values, "ok") for key, values in draws.availability.items()]
    found += [
        (("local_efficiency", year, "", trap), values, "ok")
        for (year, trap), values in draws.efficiency.items()
    ]
    found += [
        (("exploitation", *k), draws.exploitation(*k), draws.status) for k in draws.availability
    ]
    rows = (
        dict(zip(keys, key, strict=True)) | hpd_summary(values) | {"status": status}
        for key, values, status in found
    )
    return _without_unvisited(estimates_table(rows, keys), draws)


def by_tag_effect(draws: Performance, seasons: pd.DataFrame | None) -> pd.DataFrame:
    """Each quantity as the share π of the tag effect that acts at the trap goes from 0 to 1."""
    at_trap = draws.tag_effect[:, None] ** SHARES
    frames = []

    def add(quantity: str, year: int, trap: str, values: np.ndarray, **more: str) -> None:
        keys = {"quantity": quantity, "year": year, "trap": trap, "release_site": ""}
        columns = keys | {"share_at_trap": SHARES, "status": draws.status} | more
        frames.append(pd.DataFrame(columns | hpd_summary(values)))

    for (year, site, trap), values in draws.availability.items():
        add(
            "availability",
            year,
            trap,
            (values / draws.tag_effect)[:, None] * at_trap,
            release_site=site,
        )
    known = {} if seasons is None else seasons.set_index(["year", "trap"]).to_dict("index")
    for (year, trap), values in draws.efficiency.items():
        add("local_efficiency", year, trap, efficiency := values[:, None] / at_trap)
        if season := known.get((year, trap)):
            add("abundance", year, trap, abundance := season["unmarked_catch"] / efficiency)
            if pd.notna(season["sterile_males"]) and pd.notna(season["proportion_male"]):
                add("sterile_ratio", year, trap, _sterile_ratio(abundance, season))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    keys = ["quantity", "year", "release_site", "trap", "share_at_trap"]
    return _without_unvisited(estimates_table(table, keys), draws)


def _without_unvisited(table: pd.DataFrame, draws: Performance) -> pd.DataFrame:
    cells = pd.MultiIndex.from_frame(table[list(BY_TRAP)])
    unknown = cells.isin(list(draws.unvisited)) & (table["quantity"] != "availability")
    table.loc[unknown, [*VALUES, "status"]] = [np.nan] * len(VALUES) + ["no_fish"]
    return table


def _sterile_ratio(abundance: Any, season: dict[str, Any]) -> Any:
    """Sterile males for each fertile one that the trap left."""
    removed = season["males_removed"]
    if pd.isna(removed):
        removed = season["unmarked_catch"] * season["proportion_male"]
    return season["sterile_males"] / np.maximum(abundance * season["proportion_male"] - removed, 1)


def by_schaefer(seasons: pd.DataFrame | None) -> pd.DataFrame:
    """The same quantities as the mark-recapture estimate and its lognormal limits imply them."""
    rows = []
    for season in [] if seasons is None else seasons.dropna(subset="schaefer").to_dict("records"):
        cv = season["schaefer_cv_percent"] / 100
        run = lognormal(season["schaefer"], season["schaefer"] * cv)
        falling = np.array([run["estimate"], run["upper"], run["lower"]])
        implied = {
            "local_efficiency": season["unmarked_catch"] / falling,
            "sterile_ratio": _sterile_ratio(falling, season),
        }
        keys = {"year": season["year"], "trap": season["trap"]}
        keys["status"] = "no_cv" if np.isnan(cv) else "ok"
        rows.append(keys | run | {"quantity": "abundance"})
        rows += [
            keys | {"quantity": name, "estimate": value, "lower": lower, "upper": upper}
            for name, (value, lower, upper) in implied.items()
            if not np.isnan(value)
        ]
    return estimates_table(rows, ["quantity", "year", "trap"])


def in_river(draws: Performance, seasons: pd.DataFrame | None) -> pd.DataFrame:
    """The first trap's catch over its exploitation, as the share ψ of the run that came by the
    first release site goes from 0 to 1. Any other sites share the rest equally.
    """
    frames, trap = [], TRAPS[0]
    caught = {} if seasons is None else seasons.set_index(["year", "trap"])["unmarked_catch"]
    for year in sorted({year for year, _ in draws.efficiency}):
        sites = [site for y, site, k in draws.availability if (y, k) == (year, trap)]
        keys = {"year": year, "release_site": sites[0], "status": draws.status}
        if (year, trap) not in caught or (year, trap) in draws.unvisited:
            reason = "no_fish" if (year, trap) in caught else "no_unmarked_catch"
            frames.append(pd.DataFrame([keys | {"status": reason}]))
            continue
        first, *others = (draws.exploitation(year, site, trap)[:, None] for site in sites)
        shares = SHARES if others else np.ones(1)
        rate = shares * first + (1 - shares) * np.mean(others or [first], axis=0)
        values = hpd_summary(caught[year, trap] / rate)
        frames.append(pd.DataFrame(keys | {"share_by_site": shares} | values))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, ["year", "release_site", "share_by_site"])
