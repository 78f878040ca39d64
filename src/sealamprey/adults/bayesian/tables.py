"""What the Bayesian fits say: Young (2005), chapter 4, Figures 4.3 to 4.9."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import (
    INTEGRATED,
)
from sealamprey.adults.bayesian.terms import RECOVERY, effect_site
from sealamprey.stats.estimates import estimates_table, symmetric
from sealamprey.stats.posterior import CHECKS, summary

Years = Sequence[int]
#: Without settings, the latest years are compared with as many before them.
PERIOD_YEARS = 5


def abundance(fits: list[LakeFit]) -> pd.DataFrame:
    """Spawners by year: the posterior median, the published model's `mode`, and the sources."""
    rows: list[dict[str, Any]] = []
    for fit in fits:
        lake, draws = fit.lake, fit.posterior.draws
        seen = pd.concat([lake.seasons["year"].drop_duplicates(), lake.indices["year"]])
        for position, year in enumerate(lake.years):
            row = fit.keys | {"year": year, "sources": (seen == year).sum()}
            if draws:
                row |= summary(np.exp(draws["log_abundance"][:, position]))
                row["status"] = fit.status([year], INTEGRATED)
            if "log_mode" in draws:
                row["mode"] = np.exp(draws["log_mode"][0, position])
            rows.append(row)
        unlinked = "no_overlap" if draws else lake.status
        rows += [fit.keys | {"year": y, "sources": 0, "status": unlinked} for y in lake.other_years]
    keys = ["lake", "year", "method"]
    return estimates_table(rows, keys, ["mode", "sources"]).sort_values(keys, ignore_index=True)


def _only_what_is_known(
    fit: LakeFit, source: str, years: Years, values: dict[str, Any]
) -> dict[str, Any]:
    """Add the status. A wounding rate without a standard error gives no interval of its own."""
    if "no_cv" in fit.faults[source].of(years):
        values = {"estimate": values["estimate"]}
    return values | {"status": fit.status(years, source)}


def sources(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """Each source in its own units, with the `scale` that spawners are multiplied by to give it."""
    rows = [
        fit.keys
        | {"source": source, "year": year}
        | _only_what_is_known(fit, source, [year], summary(np.exp(draws.to_numpy())))
        | {"scale": np.exp(np.median(fit.posterior.draws.get(f"log_scale_{source}", 0)))}
        for fit in fits
        for source, series in fit.series(rng).items()
        if source != INTEGRATED
        for year, draws in series.items()
    ]
    return estimates_table(rows, ["lake", "method", "source", "year"], ["scale"])


def agreement(fits: list[LakeFit], rng: np.random.Generator) -> pd.DataFrame:
    """The correlation of each pair of log series in their shared years, with Fisher's interval."""
    rows = []
    for fit in fits:
        medians = {source: draws.median() for source, draws in fit.series(rng).items()}
        for other, source in combinations(medians, 2):
            pair = pd.concat([medians[source], medians[other]], axis=1).dropna()
            row: dict[str, Any] = {"source": source, "other": other, "years": len(pair)}
            if len(pair) < 4:
                rows.append(fit.keys | row | {"status": "few_years"})
                continue
            if (pair.std() < 1e-9).any():
                rows.append(fit.keys | row | {"status": "no_contrast"})
                continue
            row["status"] = fit.status(pair.index, source, other)
            r, se = pair.corr().iloc[0, 1], (len(pair) - 3) ** -0.5
            on_z = symmetric(np.arctanh(np.clip(r, -0.999999, 0.999999)), se)
            values = {name: np.tanh(value) for name, value in on_z.items()}
            rows.append(fit.keys | row | values | {"se": (1 - r**2) * se})
    return estimates_table(rows, ["lake", "method", "source", "other"], ["years"])


def parameters(fits: list[LakeFit]) -> pd.DataFrame:
    rows = []
    for fit in fits:
        checks = fit.posterior.checks.to_dict("index")
        for site, draws in fit.posterior.draws.items():
            unused = site == effect_site(RECOVERY) and not fit.lake.recovery.any()
            if draws.ndim == 1 and not unused:
                name = site.removeprefix("log_")
                values = summary(draws if name == site else np.exp(draws))
                rows.append(fit.keys | {"parameter": name} | values | checks[site])
        if fit.posterior.draws and fit.regression:
            rows += [
                fit.keys | {"parameter": effect_site(term), "status": "no_contrast"}
                for term in fit.regression.dropped
            ]
    keys = ["lake", "method", "parameter"]
    return estimates_table(rows, keys, CHECKS).sort_values(keys, ignore_index=True)


def decline(
    fits: list[LakeFit], before: Years | None, after: Years | None, rng: np.random.Generator
) -> pd.DataFrame:
    """The change in geometric mean abundance between two periods, and the chance that it fell."""
    rows = []
    for fit in fits:
        if not fit.posterior.draws:
            rows.append(fit.keys | {"source": INTEGRATED})
            continue
        periods = _periods(fit.lake.seasons["year"], before, after)
        words = {name: f"{first} to {last}" for name, (first, last) in periods.items()}
        for source, draws in fit.series(rng).items():
            earlier, later = (draws.loc[:, first:last] for first, last in periods.values())
            row: dict[str, Any] = {"status": "few_years"}
            if earlier.size and later.size:
                change = np.expm1(later.mean(axis=1) - earlier.mean(axis=1)).to_numpy()
                row = summary(change) | {"chance_of_decline": np.mean(change < 0)}
                row = _only_what_is_known(fit, source, [*earlier, *later], row)
            rows.append(fit.keys | {"source": source} | words | row)
    extras = ["chance_of_decline", "before", "after"]
    return estimates_table(rows, ["lake", "method", "source"], extras)


def _periods(years: pd.Series, before: Years | None, after: Years | None) -> dict[str, Years]:
    last, length = years.max(), min(PERIOD_YEARS, max((years.max() - years.min() + 1) // 2, 1))
    after = after or (before[1] + 1 if before else last - length + 1, last)
    return {"before": before or (after[0] - length, after[0] - 1), "after": after}
