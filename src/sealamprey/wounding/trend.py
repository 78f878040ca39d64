"""The trend in wounding, which Koonce (1982) advises reporting but gives no method for."""

from typing import Any

import numpy as np
import pandas as pd

from sealamprey.stats.counts import log_linear
from sealamprey.stats.estimates import estimates_table, from_log

#: Two for the line, and one for the scatter about it.
MIN_YEARS = 3
#: With wounds in one year alone, the slope may have no finite estimate.
MIN_YEARS_WITH_WOUNDS = 2
#: A negative binomial of this size is in effect a Poisson, and a ridge this small is no prior.
_POISSON_SIZE = 1e6
_NO_RIDGE = 1e-8


def trends(rates: pd.DataFrame) -> pd.DataFrame:
    """The factor by which the rate changes a year, with the scatter among years in its interval."""
    rows = []
    for group, samples in rates.groupby("group"):
        yearly = samples.dropna(subset=["year", "estimate"])
        row = {"group": group, "years": len(yearly), "status": "ok"}
        if len(yearly) < MIN_YEARS:
            row["status"] = "few_years"
        elif (yearly["wounds"] > 0).sum() < MIN_YEARS_WITH_WOUNDS:
            row["status"] = "few_wounds"
        else:
            row |= _yearly_factor(yearly)
        rows.append(row)
    return estimates_table(rows, ["group"], ["years"])


def _yearly_factor(yearly: pd.DataFrame) -> dict[str, Any]:
    """exp(slope) in the quasi-Poisson regression wounds = fish · exp(level + slope · year).

    The slope's variance is multiplied by the greater of two dispersions: Pearson's among the years,
    and that among the fish.
    """
    year, rate, fish = yearly[["year", "estimate", "fish"]].to_numpy(float).T
    wounds = rate * fish / 100  # A sum's stages may be of different numbers of fish.
    design = np.column_stack([np.ones(len(year)), year - year.mean()])
    fit = log_linear(design, wounds, exposure=fish, size=_POISSON_SIZE, ridge=_NO_RIDGE)
    slope, slope_variance = fit.coefficients[1], fit.covariance[1, 1]
    df = len(yearly) - 2
    among_years = np.sum((wounds - fit.means) ** 2 / fit.means) / df
    dispersion = max(among_years, yearly["dispersion"].max())
    return from_log(slope, np.sqrt(slope_variance * dispersion), df)
