"""Traps against transformer tags at one budget: Young (2005), chapter 4, Table 4.2."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.adults.bayesian.faults import regression_faults
from sealamprey.adults.bayesian.lake_fit import LakeFit
from sealamprey.adults.bayesian.records import LakeRecords
from sealamprey.adults.bayesian.terms import Regression
from sealamprey.adults.design.wild_trials import status_of_mean, with_inherited
from sealamprey.doubts.reasons import joined
from sealamprey.doubts.statuses.catalog import OK
from sealamprey.stats.estimates import estimates_table, proportion, symmetric
from sealamprey.stats.resampling import Replicates, each_quantity

#: The length of each trial in Young (2005).
YEARS = 10
QUANTITIES = ["cv", "true_error", "power"]
KEYS = ["lake", "method", "traps", "quantity"]
#: A design is nearly as good as the best if it is within this share of it. A judgement.
NEARLY = 0.1


@dataclass(frozen=True)
class DesignBudget:
    budget_tags: float = 1830
    tags_a_trap: float = 90
    fewest_traps: int = 6
    most_traps: int = 19
    decline: float = 0.1

    @classmethod
    def of(cls, settings: dict[str, Any]) -> "DesignBudget":
        return cls(**{name: value for name, value in settings.items() if name != "trials"})

    def designs(self, streams: int) -> dict[int, int]:
        """The transformer tags that each number of traps leaves money for."""
        traps = range(self.fewest_traps, min(self.most_traps, streams) + 1)
        tags = {n: round(self.budget_tags - self.tags_a_trap * n) for n in traps}
        return {n: left for n, left in tags.items() if left > 0}

    def obstacle(self, fit: LakeFit) -> str:
        """Why no trials can be made, or else `ok`."""
        if not fit.posterior.draws:
            return fit.lake.status
        if "transformer" not in fit.lake.sources:
            return "no_transformer_tags"
        return OK if self.designs(len(fit.lake.streams)) else "no_design"


def steady_lake(lake: LakeRecords) -> LakeRecords:
    """The lake of the published trials: its latest year's traps and treatments, ten times over."""
    latest = lake.seasons[lake.seasons["year"] == lake.latest_year]
    return replace(
        lake,
        years=np.arange(YEARS),
        recovery=lake.recovery[[lake.years.searchsorted(lake.latest_year)] * YEARS],
        seasons=pd.concat([latest.assign(year=year) for year in range(YEARS)], ignore_index=True),
    )


def _inherited(fit: LakeFit) -> str:
    """The fit's status. The published trials also fit a regression to the latest traps alone."""
    faults = {fit.status_for_next_year}
    if fit.method == "published":
        faults |= regression_faults(Regression.of(steady_lake(fit.lake)))
    return joined(faults)


def scores(log_estimates: np.ndarray, log_truth: np.ndarray, decline: float) -> np.ndarray:
    """The `QUANTITIES` of trials in a steady lake, whose years lie along the last axis.

    They are the CV among the years, the mean squared log error, and whether a one-sided t-test
    at 5% would find a decline in the later half. Recoveries of tags do not depend on abundance
    while traps take the same share of it, so a decline only shifts the log estimates.
    """
    estimates = np.exp(log_estimates - log_estimates[..., :1])
    cv = estimates.std(axis=-1, ddof=1) / estimates.mean(axis=-1)
    squared_error = np.mean((log_estimates - log_truth[..., None]) ** 2, axis=-1)

    earlier, later = np.split(log_estimates, 2, axis=-1)
    fall = earlier.mean(axis=-1) - later.mean(axis=-1) - np.log1p(-decline)
    se = np.sqrt((earlier.var(axis=-1, ddof=1) + later.var(axis=-1, ddof=1)) / (YEARS / 2))
    decline_found = np.where(np.isnan(se), np.nan, fall > special.stdtrit(YEARS - 2, 0.95) * se)
    return np.stack([cv, squared_error, decline_found], axis=-1)


def outcomes(fits: list[LakeFit], budget: DesignBudget, trials: Replicates) -> pd.DataFrame:
    """Each design's mean CV, root mean squared log error and power, with Monte Carlo intervals."""
    tags = budget.designs(budget.most_traps)
    status = {
        (fit.lake.lake, fit.method): _inherited(fit)
        if budget.obstacle(fit) == OK
        else budget.obstacle(fit)
        for fit in fits
    }
    rows = [
        keys
        | {"tags": tags[keys["traps"]]}
        | with_inherited(_mean(keys["quantity"], values), status[keys["lake"], keys["method"]])
        for keys, values in each_quantity(trials)
    ]
    tried = {(row["lake"], row["method"]) for row in rows}
    rows += [
        {"lake": lake, "method": method, "quantity": quantity, "status": reason}
        for (lake, method), reason in status.items()
        if (lake, method) not in tried
        for quantity in QUANTITIES
    ]
    table = estimates_table(rows, KEYS, ["tags", "trials"])
    # For power, less is worse, so it is its inverse that must be near the least.
    loss = table["estimate"].where(table["quantity"] != "power", 1 / table["estimate"])
    least = loss.groupby([table[key] for key in KEYS if key != "traps"]).transform("min")
    table = table.assign(best=loss == least, nearly_best=loss <= (1 + NEARLY) * least)
    return table.astype(dict.fromkeys(["traps", "tags", "trials"], "Int64"))


def _mean(quantity: str, values: np.ndarray) -> dict[str, Any]:
    usable = values[np.isfinite(values)]
    row: dict[str, Any] = {"trials": len(usable)}
    if len(usable) < 2:
        return row | {"status": "no_replicates"}
    is_power = quantity == "power"  # Each trial then counts alike, so none can be wild.
    row["status"] = status_of_mean(np.ones(len(usable)) if is_power else usable, len(values))
    if is_power:
        return row | proportion(int(usable.sum()), len(usable))
    mean, se = usable.mean(), usable.std(ddof=1) / np.sqrt(len(usable))
    if quantity == "true_error":
        mean, se = np.sqrt(mean), se / (2 * np.sqrt(mean))
    interval = symmetric(mean, se)
    return row | interval | {"lower": max(interval["lower"], 0)}


def best_designs(table: pd.DataFrame) -> pd.DataFrame:
    """By each measure, the best mix, and the range of traps that is nearly as good."""
    keys = ["lake", "method", "quantity"]
    best = table.sort_values("best", ascending=False, kind="stable").drop_duplicates(keys)
    near = table[table["nearly_best"]].groupby(keys, as_index=False)["traps"]
    ranges = near.agg(fewest_traps="min", most_traps="max")
    extras = ["traps", "tags", "fewest_traps", "most_traps"]
    best = best.merge(ranges, how="left").sort_values(keys, ignore_index=True)
    return estimates_table(best, keys, extras)
