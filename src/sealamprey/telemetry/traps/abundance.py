"""The untagged fish near a trap and in the river: Holbrook (2015), chapter 2."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.estimates import estimates_table, lognormal
from sealamprey.stats.posterior import hpd_summary
from sealamprey.telemetry.traps.performance import ABOVE_ONE, Performance

#: The paper's π and ψ both go from 0 to 1 by steps of 0.05.
SHARES = np.linspace(0, 1, 21).round(2)


@dataclass(frozen=True)
class _Season:
    """A row of `trap_seasons`. What it does not give is NaN."""

    unmarked_catch: float
    schaefer: float
    schaefer_cv_percent: float
    sterile_males: float
    proportion_male: float
    males_removed: float

    def sterile_ratio(self, abundance: np.ndarray) -> np.ndarray:
        """Sterile males for each fertile one that the trap left, who number at least 1."""
        removed = self.males_removed
        if pd.isna(removed):
            removed = self.unmarked_catch * self.proportion_male
        return self.sterile_males / np.maximum(abundance * self.proportion_male - removed, 1)


def _by_year_and_trap(seasons: pd.DataFrame | None) -> dict[tuple[int, str], _Season]:
    if seasons is None:
        return {}
    rows = seasons.set_index(["year", "trap"])[[field.name for field in fields(_Season)]]
    return {key: _Season(**row) for key, row in rows.to_dict("index").items()}


def by_tag_effect(draws: Performance, seasons: pd.DataFrame | None) -> pd.DataFrame:
    """Each quantity as the share π of the tag effect ω that acts at the trap goes from 0 to 1.

    availability = φ / ω^(1 - π)
    local efficiency = p / ω^π
    abundance near the trap = untagged catch / local efficiency

    Where a π takes any of a year's shares above 1, it cannot hold, and all that year's rows say so.
    """
    effect_at_trap = draws.tag_effect[:, None] ** SHARES  # Draw by share.
    known, frames = _by_year_and_trap(seasons), []
    statuses = {
        year: [draws.status_of(share) for share in draws.largest_shares(year, effect_at_trap)]
        for year in {year for year, _ in draws.efficiency}
    }

    def add(quantity: str, year: int, trap: str, values: np.ndarray, site: str = "") -> None:
        keys = {"quantity": quantity, "year": year, "trap": trap, "release_site": site}
        columns = keys | {"share_at_trap": SHARES, "status": statuses[year]}
        frames.append(pd.DataFrame(columns | hpd_summary(values)))

    for (year, site, trap), of_tagged in draws.availability.items():
        availability = (of_tagged / draws.tag_effect)[:, None] * effect_at_trap
        add("availability", year, trap, availability, site)
    for (year, trap), of_tagged in draws.efficiency.items():
        efficiency = of_tagged[:, None] / effect_at_trap
        add("local_efficiency", year, trap, efficiency)
        if season := known.get((year, trap)):
            abundance = season.unmarked_catch / efficiency
            add("abundance", year, trap, abundance)
            if pd.notna(season.sterile_males) and pd.notna(season.proportion_male):
                add("sterile_ratio", year, trap, season.sterile_ratio(abundance))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    keys = ["quantity", "year", "release_site", "trap", "share_at_trap"]
    return draws.blank_unvisited(estimates_table(table, keys))


def by_schaefer(seasons: pd.DataFrame | None) -> pd.DataFrame:
    """The same quantities as the mark-recapture estimate and its lognormal limits imply them."""
    rows: list[dict[str, Any]] = []
    for (year, trap), season in _by_year_and_trap(seasons).items():
        if pd.isna(season.schaefer):
            continue
        cv = season.schaefer_cv_percent / 100
        run = lognormal(season.schaefer, season.schaefer * cv)
        below_catch = season.schaefer < season.unmarked_catch
        status = ABOVE_ONE if below_catch else "no_cv" if np.isnan(cv) else "ok"
        keys = {"year": year, "trap": trap, "status": status}
        rows.append(keys | run | {"quantity": "abundance"})
        # Both of these fall as the run grows, so its upper limit gives their lower one.
        runs = np.array([run["estimate"], run["upper"], run["lower"]])
        implied = {
            "local_efficiency": season.unmarked_catch / runs,
            "sterile_ratio": season.sterile_ratio(runs),
        }
        rows += [
            keys | {"quantity": name, "estimate": value, "lower": lower, "upper": upper}
            for name, (value, lower, upper) in implied.items()
            if not np.isnan(value)
        ]
    return estimates_table(rows, ["quantity", "year", "trap"])


def in_river(draws: Performance, seasons: pd.DataFrame | None) -> pd.DataFrame:
    """The whole run, as the share ψ that came by the first release site goes from 0 to 1.

        run = the first trap's untagged catch / (ψ·λ₁ + (1 - ψ)·λ₂)

    λ₁ is that trap's exploitation of the fish from the first site, and λ₂ its mean over the other
    sites. With only one site, ψ is 1.
    """
    known, trap, frames = _by_year_and_trap(seasons), draws.traps[0], []
    for year in sorted({year for year, _ in draws.efficiency}):
        sites = sorted({site for in_year, site, _ in draws.availability if in_year == year})
        keys = {"year": year, "release_site": sites[0]}
        if (year, trap) not in known:
            frames.append(pd.DataFrame([keys | {"status": "no_unmarked_catch"}]))
        elif (year, trap) in draws.unvisited or any((year, s) in draws.unheard for s in sites):
            frames.append(pd.DataFrame([keys | {"status": "no_fish"}]))
        else:
            first, *others = (draws.exploitation(year, site, trap)[:, None] for site in sites)
            shares = SHARES if others else np.ones(1)
            exploitation = shares * first + (1 - shares) * np.mean(others or [first], axis=0)
            run = hpd_summary(known[year, trap].unmarked_catch / exploitation)
            status = [draws.status_of(share) for share in np.median(exploitation, axis=0)]
            frames.append(pd.DataFrame(keys | {"status": status, "share_by_site": shares} | run))
    table = pd.concat(frames or [pd.DataFrame()], ignore_index=True)
    return estimates_table(table, ["year", "release_site", "share_by_site"])
