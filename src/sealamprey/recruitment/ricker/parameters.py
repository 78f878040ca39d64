"""The Ricker parameters with their asymptotic errors: Young (2005), chapter 2, Table 2.3."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.fit import Fit
from sealamprey.recruitment.ricker.model import SCALE
from sealamprey.recruitment.ricker.statuses import judged_table
from sealamprey.stats.estimates import from_log, symmetric

KEYS = ["lake", "model", "parameter"]


def parameters(fits: list[Fit]) -> pd.DataFrame:
    """Each model's parameters. `beta` is positive where recruitment is compensatory."""
    rows = []
    for fit in fits:
        about = {**fit.model.keys, "pairs": len(fit.model.pairs), "units": fit.model.units}
        of_each = doubts.by_parameter(fit)
        for name, estimate in estimates(fit).items():
            rows.append({**about, "parameter": name, **estimate, "reasons": of_each[name]})
    return judged_table(rows, KEYS, ["pairs", "units"])


def estimates(fit: Fit) -> dict[str, dict[str, Any]]:
    """By parameter. Intervals are Student's t, on the log scale for α and for the scale."""
    model, df = fit.model, max(fit.model.df, 1)
    *errors, log_scale_error = np.sqrt(np.diag(fit.covariance))
    found = {"alpha": from_log(fit.coefficients[0], errors[0], df)}
    for name, value, error in zip(model.coefficient_names, fit.coefficients, errors, strict=True):
        found[name] = symmetric(value, error, df)
    found["sigma"] = _standard_deviation(fit.sigma, df, fit.counting_variance)
    if model.scaled:
        index_df = max(model.pairs["index"].count() - 1, 1)
        found[SCALE] = from_log(fit.log_scale, log_scale_error, index_df)
        found["index_sigma"] = _standard_deviation(fit.index_sigma, index_df)
    return found


def _standard_deviation(sigma: float, df: int, counting: float = 0) -> dict[str, Any]:
    """From df · s² / σ² being chi-square, where both hold the variance of `counting` too."""
    total = sigma**2 + counting
    lower, upper = np.sqrt((total * df / special.chdtri(df, [0.025, 0.975]) - counting).clip(0))
    se = (total / sigma if sigma else 0) / np.sqrt(2 * df)
    return {"estimate": sigma, "se": se, "lower": lower, "upper": upper}
