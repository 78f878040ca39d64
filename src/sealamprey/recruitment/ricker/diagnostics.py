"""How well the Ricker models fit: Young (2005), chapter 2, Table 2.4 and Figure 2.13."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from sealamprey.recruitment.ricker.fit import SCALE, Fit, Model, fit_model
from sealamprey.recruitment.ricker.parameters import keys_of
from sealamprey.stats.estimates import estimates_table, stacked, symmetric

LAGS = 10
MIN_PAIRS_OF_YEARS = 4


def likelihood_ratios(fits: list[Fit]) -> pd.DataFrame:
    """Each model against each one nested in it, which is refitted to the same pairs."""
    rows = []
    for simple, full in combinations(fits, 2):
        model, fewer = full.model, set(simple.model.covariates)
        if simple.model.lake == model.lake and fewer < set(model.covariates):
            refit = simple
            if full.status == "ok":
                refit = fit_model(Model(model.lake, simple.model.name, model.pairs))
            gain = refit.negative_log_likelihood - full.negative_log_likelihood
            chi_square, df = np.maximum(2 * gain, 0), len(model.covariates) - len(fewer)
            status = refit.status if full.status == "ok" else full.status
            test = (chi_square, df, special.chdtrc(df, chi_square), status, len(model.pairs))
            rows.append((model.lake, model.name, simple.model.name, *test))
    columns = ["lake", "model", "against", "chi_square", "df", "p_value", "status", "pairs"]
    return pd.DataFrame(rows, columns=columns)


def correlations(fits: list[Fit]) -> pd.DataFrame:
    """Asymptotic correlations. The paper's β is negative, so its correlations are opposite."""
    rows = []
    for fit in fits:
        names = [*fit.model.coefficient_names, *[SCALE] * fit.model.scaled]
        sd = np.sqrt(np.diag(fit.covariance))
        with np.errstate(invalid="ignore"):
            rows += [
                (
                    *keys_of(fit).values(),
                    one,
                    other,
                    fit.covariance[i, j] / sd[i] / sd[j],
                    fit.status,
                )
                for (i, one), (j, other) in combinations(enumerate(names), 2)
            ]
    return pd.DataFrame(
        rows, columns=["lake", "model", "parameter", "other", "correlation", "status"]
    )


def residuals(fits: list[Fit]) -> pd.DataFrame:
    """Each pair's log(recruits / stock), less the model's."""
    frames = []
    for fit in (fit for fit in fits if fit.status == "ok"):
        stock, recruits = fit.stock_and_recruits
        fitted = fit.log_productivity(stock, fit.model.covariate_values)
        values = {"stock": stock, "fitted": fitted, "residual": np.log(recruits / stock) - fitted}
        frames.append(fit.model.pairs[["stream", "year"]].assign(**keys_of(fit), **values))
    columns = ["lake", "model", "stream", "year", "stock", "fitted", "residual"]
    return stacked(frames, columns).astype({"year": "Int64"})


def autocorrelation(errors: pd.DataFrame) -> pd.DataFrame:
    """The correlation of `residuals` so many years apart within a stream, as R's acf defines it.

    The standard error is 1 / √pairs, which holds where the years are independent.
    """
    rows: list[dict[str, Any]] = []
    for (lake, model), series in errors.groupby(["lake", "model"]):
        keys, dated = {"lake": lake, "model": model}, series.dropna(subset="year")
        centred = dated.set_index(["stream", "year"])["residual"] - dated["residual"].mean()
        lags = []
        for lag in range(1, LAGS + 1):
            later = pd.MultiIndex.from_arrays([dated["stream"], dated["year"] + lag])
            products = (centred * centred.reindex(later).to_numpy()).dropna()
            if len(products) >= MIN_PAIRS_OF_YEARS and centred.any():
                value = symmetric(products.sum() / (centred @ centred), len(dated) ** -0.5)
                lags.append(keys | {"lag": lag} | value)
        rows += lags or [keys | {"status": "few_years" if len(dated) else "no_years"}]
    return estimates_table(rows, ["lake", "model", "lag"]).astype({"lag": "Int64"})
