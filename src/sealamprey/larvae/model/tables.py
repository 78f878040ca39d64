"""What the fitted larval population model says: Robinson (2013), chapter 1.

`river` is None where the study has too few years for a fit.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.predictions import (
    fitted_densities,
    history_draws,
    larvae_draws,
    share_draws,
)
from sealamprey.larvae.model.river import River
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import CHECKS, Posterior, summary

METHODS = ["published", "recommended"]
#: By method.
Fits = Mapping[str, Posterior]
_PARAMETERS = ["natural_mortality", "treatment_mortality", "alpha", "beta", "sigma"]
_RECOMMENDED = ["clumping", "departure", "age_evenness", "share_sd", "shift_sd"]


def parameters(river: River | None, fits: Fits) -> pd.DataFrame:
    """Table 1.3. Without a treatment, the draws of its mortality are only the prior's."""
    rows: list[dict[str, Any]] = []
    for method, fit in fits.items():
        if river is None:
            rows += [{"method": method, "parameter": n, "status": "few_years"} for n in _PARAMETERS]
            continue
        draws = fit.draws | {"alpha": np.exp(fit.draws["log_alpha"])}
        checks = fit.checks.rename({"log_alpha": "alpha"}).to_dict("index")
        for name in (name for name in _PARAMETERS + _RECOMMENDED if name in draws):
            keys = {"method": method, "parameter": name, "status": fit.status}
            if name == "treatment_mortality" and not river.ever_treated:
                rows.append(keys | {"status": "no_treatments"})
            else:
                rows.append(keys | summary(draws[name]) | checks[name])
    return estimates_table(rows, ["method", "parameter"], CHECKS)


def history(river: River | None, fits: Fits) -> pd.DataFrame:
    """Recruits, larvae and transformers in each year, as they were and without any treatment."""
    keys = ["year", "method", "quantity", "part"]
    if river is None or not fits:
        return estimates_table([], keys, ["surveyed"])
    years = river.years[:-1]
    surveyed = np.isin(years, river.surveys["year"])
    frames = [
        pd.DataFrame(summary(draws)).assign(
            year=years,
            method=method,
            quantity=quantity,
            part=part,
            status=fit.status,
            surveyed=surveyed,
        )
        for method, fit in fits.items()
        for (quantity, part), draws in history_draws(river, fit).items()
    ]
    table = pd.concat(frames).sort_values(["year", "method"], kind="stable")
    return estimates_table(table, keys, ["surveyed"])


def abundance(history: pd.DataFrame, years: pd.Series) -> pd.DataFrame:
    """Larvae in the whole river after treatment. Without a fit, `years` still get their rows."""
    rows = history[(history["quantity"] == "larvae") & (history["part"] == "river")]
    unmade = [
        {"year": y, "method": m, "status": "few_years"} for y in years.unique() for m in METHODS
    ]
    return estimates_table(rows if len(rows) else unmade, ["year", "method"], ["surveyed"])


def shares(river: River | None, fits: Fits) -> pd.DataFrame:
    """Table 1.4: the share of the recruits in each region, in and outside its plots."""
    keys = ["method", "from_year", "region", "in_plot"]
    if river is None:
        return estimates_table([], keys)
    first_cohort_of_era = river.era.searchsorted([0, 1])
    from_year = np.maximum(river.years[0] - EARLIER + first_cohort_of_era, river.years[0])
    groups = river.areas.groupby(["region", "in_plot"]).indices
    for in_plot, areas in river.areas.groupby("in_plot").indices.items():
        groups["all", in_plot] = areas
    rows = [
        {"method": method, "from_year": from_year[era], "region": region, "in_plot": in_plot}
        | summary(share_draws(fit, era, areas))
        | {"status": fit.status}
        for method, fit in fits.items()
        for era in range(river.eras)
        for (region, in_plot), areas in groups.items()
    ]
    return estimates_table(rows, keys)


def projection(river: River | None, fits: Fits) -> pd.DataFrame:
    """Each plot's larvae a hectare in the year after the last survey, before any treatment."""
    keys = ["year", "plot", "method"]
    if river is None or not fits:
        return estimates_table([], keys)
    plots, frames = river.plots, []
    next_year = np.full(len(plots), len(river.years) - 1)
    for method, fit in fits.items():
        by_age = larvae_draws(river, fit, next_year, plots.index.to_numpy(), post=False)
        density = summary(by_age.sum(axis=2) / plots["area_ha"].to_numpy())
        frames.append(
            plots.assign(year=river.years[-1], method=method, status=fit.status, **density)
        )
    return estimates_table(pd.concat(frames), keys)


def residuals(river: River | None, fits: Fits) -> pd.DataFrame:
    """Observed less fitted densities. `published` divides by the observed standard error, as the
    paper does, and `recommended` by the SD that its own model of the catches expects.
    """
    keys = [*SURVEY, "plot", "age_class", "method"]
    columns = [*keys, "samples", "observed", "fitted", "residual"]
    if river is None:
        return stacked([], columns)
    surveys, frames = river.surveys, []
    for method, fit in fits.items():
        by_age = fitted_densities(river, fit, surveys)
        for (age, fitted), efficiency in zip(by_age.items(), river.efficiency, strict=True):
            observed, sd = surveys[f"estimate_{age}"], surveys[f"se_{age}"]
            if method == "recommended":
                sd = _expected_sd(river, fit, fitted, efficiency)
            frames.append(
                surveys.assign(
                    age_class=age,
                    method=method,
                    observed=observed,
                    fitted=fitted,
                    residual=(observed - fitted) / sd,
                )
            )
    return stacked(frames, columns)


def _expected_sd(river: River, fit: Posterior, density: np.ndarray, efficiency: float) -> pd.Series:
    """The negative binomial SD of `likelihoods.recommended`, as larvae a hectare."""
    samples = river.surveys["samples"]
    clumping, departure = np.median(fit.draws["clumping"]), np.median(fit.draws["departure"])
    poisson_variance = density / (samples * river.sample_area_ha * efficiency)
    return np.sqrt(poisson_variance + density**2 * (clumping / samples + departure))
