"""How well the Ricker models fit: Young (2005), chapter 2, Table 2.4 and Figure 2.13."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.doubts.reasons import joined, judged
from sealamprey.recruitment.ricker import doubts
from sealamprey.recruitment.ricker.fit import Fit, fit_model
from sealamprey.recruitment.ricker.model import SCALE, Model
from sealamprey.stats.estimates import estimates_table, stacked, symmetric

#: In years. A judgement: it reaches past a generation of six.
LAGS = 10
#: A judgement: a correlation from fewer pairs of years is only noise.
MIN_PAIRS_OF_YEARS = 4


def likelihood_ratios(fits: list[Fit]) -> pd.DataFrame:
    """Each model against each one nested in it, which is refitted to the same pairs.

    Twice the gain in log-likelihood is chi-square, with a degree of freedom for each added effect.
    """
    rows = [
        _likelihood_ratio(simple, full)
        for simple, full in combinations(fits, 2)
        if simple.model.lake == full.model.lake
        and set(simple.model.covariates) < set(full.model.covariates)
    ]
    columns = ["lake", "model", "against", "chi_square", "df", "p_value", "status", "pairs"]
    return judged(pd.DataFrame(rows, columns=columns))


def _likelihood_ratio(simple: Fit, full: Fit) -> dict[str, Any]:
    status = full.status
    if status == "ok":
        simple = fit_model(Model(full.model.lake, simple.model.name, full.model.pairs))
        status = simple.status
    gain = simple.negative_log_likelihood - full.negative_log_likelihood
    chi_square = np.maximum(2 * gain, 0)
    df = len(full.model.covariates) - len(simple.model.covariates)
    return {
        **full.model.keys,
        "against": simple.model.name,
        "chi_square": chi_square,
        "df": df,
        "p_value": special.chdtrc(df, chi_square),
        "status": joined([status, doubts.of_fit(full)]),
        "pairs": len(full.model.pairs),
    }


def correlations(fits: list[Fit]) -> pd.DataFrame:
    """Asymptotic correlations. The paper's β is negative, so its correlations are opposite."""
    rows = []
    for fit in fits:
        names = fit.model.coefficient_names + ([SCALE] if fit.model.scaled else [])
        sd, status = np.sqrt(np.diag(fit.covariance)), doubts.of_fit(fit)
        for i, j in combinations(range(len(names)), 2):
            with np.errstate(invalid="ignore"):
                correlation = fit.covariance[i, j] / sd[i] / sd[j]
            keys = {**fit.model.keys, "parameter": names[i], "other": names[j]}
            rows.append({**keys, "correlation": correlation, "status": status})
    columns = ["lake", "model", "parameter", "other", "correlation", "status"]
    return judged(pd.DataFrame(rows, columns=columns))


def residuals(fits: list[Fit]) -> pd.DataFrame:
    """Each pair's log(recruits / stock), less the model's."""
    frames = []
    for fit in (fit for fit in fits if fit.status == "ok"):
        counts, errors = fit.counts, fit.residuals
        frames.append(
            fit.model.pairs[["stream", "year"]].assign(
                **fit.model.keys,
                stock=counts.stock,
                fitted=counts.log_productivity - errors,
                residual=errors,
            )
        )
    columns = ["lake", "model", "stream", "year", "stock", "fitted", "residual"]
    return stacked(frames, columns).astype({"year": "Int64"})


def autocorrelation(errors: pd.DataFrame, fits: Sequence[Fit] = ()) -> pd.DataFrame:
    """The correlation of `residuals` so many years apart within a stream, as R's acf defines it.

    For centred residuals e, it is Σ e(t) · e(t + lag) / Σ e(t)². The standard error is 1 / √pairs,
    which holds where the years are independent. Each row inherits the doubts of its fit.
    """
    inherited = {(fit.model.lake, fit.model.name): doubts.of_fit(fit) for fit in fits}
    rows = []
    for (lake, model), series in errors.groupby(["lake", "model"]):
        dated = series.dropna(subset="year")
        by_lag = _by_lag(dated) or [{"status": "few_years" if len(dated) else "no_years"}]
        about = {"lake": lake, "model": model, "status": inherited.get((lake, model), "ok")}
        rows += [about | row for row in by_lag]
    return estimates_table(rows, ["lake", "model", "lag"]).astype({"lag": "Int64"})


def _by_lag(dated: pd.DataFrame) -> list[dict[str, Any]]:
    centred = dated.set_index(["stream", "year"])["residual"] - dated["residual"].mean()
    rows = []
    for lag in range(1, LAGS + 1):
        later = pd.MultiIndex.from_arrays([dated["stream"], dated["year"] + lag])
        products = (centred * centred.reindex(later).to_numpy()).dropna()
        if len(products) >= MIN_PAIRS_OF_YEARS and centred.any():
            correlation = products.sum() / (centred @ centred)
            row = symmetric(correlation, se=len(dated) ** -0.5)
            limits = {"lower": max(row["lower"], -1), "upper": min(row["upper"], 1)}
            rows.append({"lag": lag} | row | limits)
    return rows
