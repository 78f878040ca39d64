"""The trend in wounding, which Koonce (1982) advises reporting but gives no method for."""

import warnings
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM
from statsmodels.tools.sm_exceptions import PerfectSeparationWarning

from sealamprey.doubts.reasons import doubts_of, joined
from sealamprey.stats.estimates import estimates_table, from_log

#: Two for the line, and one for the scatter about it.
MIN_YEARS = 3
#: With wounds in one year alone, the slope may have no finite estimate.
MIN_YEARS_WITH_WOUNDS = 2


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
            row |= _yearly_factor(yearly) | {"status": joined(doubts_of(yearly))}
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
    with warnings.catch_warnings():  # Of a perfect fit, which the fishes' dispersion answers.
        warnings.simplefilter("ignore", PerfectSeparationWarning)
        fit = GLM(wounds, design, Poisson(), exposure=fish).fit()
    slope, slope_variance = fit.params[1], fit.cov_params()[1, 1]
    df = len(yearly) - 2
    dispersion = max(fit.pearson_chi2 / df, yearly["dispersion"].max())
    return from_log(slope, np.sqrt(slope_variance * dispersion), df)
