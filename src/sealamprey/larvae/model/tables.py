"""What the fitted larval population model says: Robinson (2013), chapter 1.

`river` is None where the study has too few years for a fit.
"""

from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import constants, special

from sealamprey.doubts.reasons import qualified, usable
from sealamprey.larvae.model.doubts import (
    POOR_FIT_FACTOR,
    Doubts,
    fit_doubts,
    mostly_prior,
    uncounted_females,
    unsampled,
)
from sealamprey.larvae.model.population import EARLIER
from sealamprey.larvae.model.predictions import (
    fitted_densities,
    history_draws,
    larvae_draws,
    share_draws,
)
from sealamprey.larvae.model.river import River
from sealamprey.larvae.survey.gear import SURVEY
from sealamprey.stats.estimates import estimates_table, imprecise, stacked
from sealamprey.stats.posterior import CHECKS, Posterior, hpd_summary, mode_of, summary

METHODS = ["published", "recommended"]
#: By method.
Fits = Mapping[str, Posterior]
_PARAMETERS = ["natural_mortality", "treatment_mortality", "alpha", "beta", "sigma"]
_OF_AGES = ["age_1_long", "age_2_short", "growth_sd"]
_RECOMMENDED = ["clumping", "departure", "age_evenness", "share_sd", "shift_sd", *_OF_AGES]
_OF_RECRUITMENT = ["alpha", "beta", "sigma"]
#: A rate or an SD may well be near zero, so the ratio of its limits tells nothing. These may not.
_AMOUNTS = ["alpha", "clumping", "age_evenness"]


def parameters(river: River | None, fits: Fits) -> pd.DataFrame:
    """Table 1.3."""
    rows: list[dict[str, Any]] = []
    for method, fit in fits.items():
        if river is None:
            rows += [{"method": method, "parameter": n, "status": "few_years"} for n in _PARAMETERS]
            continue
        checks, doubts = fit.checks.rename({"log_alpha": "alpha"}), fit_doubts(river, fit)
        for name in _PARAMETERS + [name for name in _RECOMMENDED if name in fit.draws]:
            values = parameter(river, fit, doubts, name)
            checked = checks.loc[name].to_dict() if "estimate" in values else {}
            rows.append({"method": method, "parameter": name} | values | checked)
    return estimates_table(rows, ["method", "parameter"], CHECKS)


def parameter(river: River, fit: Posterior, doubts: Doubts, name: str) -> dict[str, Any]:
    """An estimate with its status, or only a status where the draws are nothing but the prior's."""
    uncounted = uncounted_females(river)[:-1]
    if name == "treatment_mortality" and not river.ever_treated:
        return {"status": "no_treatments"}
    if name in ("alpha", "beta") and uncounted.all():
        return {"status": "no_females"}
    values = summary(np.exp(fit.draws["log_alpha"]) if name == "alpha" else fit.draws[name])
    if name == "natural_mortality" and "departure" in fit.draws:
        values = _leaning_on_zero(fit.draws[name])
    status = doubts.status(
        by_age=name in ("natural_mortality", *_OF_RECRUITMENT, *_OF_AGES),
        mostly_prior=name != "alpha" and mostly_prior(fit, name),
        imprecise=name in _AMOUNTS and imprecise(values),
        assumed_females=name in _OF_RECRUITMENT and uncounted.any(),
    )
    return values | {"status": status}


def _leaning_on_zero(draws: np.ndarray) -> dict[str, Any]:
    """The mode and the shortest interval. Zero cuts off the draws of a small rate that is poorly
    known, and so pushes their median up.
    """
    values = hpd_summary(draws)
    return values | {"estimate": np.clip(mode_of(draws), values["lower"], values["upper"])}


def history(river: River | None, fits: Fits) -> pd.DataFrame:
    """Recruits, larvae and transformers in each year, as they were and without any treatment."""
    keys = ["year", "method", "quantity", "part"]
    if river is None or not fits:
        return estimates_table([], keys, ["surveyed"])
    frames = []
    for method, fit in fits.items():
        doubts = fit_doubts(river, fit)
        for (quantity, part), draws in history_draws(river, fit).items():
            values = summary(draws)
            status = history_status(river, fit, doubts, quantity, part, values)
            about = {"year": river.years[:-1], "method": method, "quantity": quantity, "part": part}
            about |= {"status": status, "surveyed": river.surveyed(river.parts["river"])}
            frames.append(pd.DataFrame(about | values))
    table = pd.concat(frames).sort_values(["year", "method"], kind="stable")
    return with_disagreement(estimates_table(table, keys, ["surveyed"]), keys)


def with_disagreement(table: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """A `published` estimate is not `ok` if it is far from the recommended one."""
    others = [key for key in keys if key != "method"]
    ours = table[others].merge(
        usable(table[table["method"] == "recommended"]), how="left", on=others
    )
    estimate, ratio = table["estimate"], table["estimate"] / ours["estimate"]
    outside = (estimate < ours["lower"]) | (estimate > ours["upper"])
    far = (ratio > POOR_FIT_FACTOR) | (ratio < 1 / POOR_FIT_FACTOR)
    return qualified(table, "methods_disagree", outside & far)


def history_status(
    river: River, fit: Posterior, doubts: Doubts, quantity: str, part: str, values: Any
) -> np.ndarray:
    """For each year of one series of `history_draws`, from its summary."""
    areas = river.parts[part]
    undoes_treatments = quantity.endswith("untreated") and part != "outside" and river.ever_treated
    return doubts.status(
        by_age=not quantity.startswith("larvae"),
        mostly_prior=undoes_treatments and mostly_prior(fit, "treatment_mortality"),
        unsampled_areas=unsampled(river, fit, areas),
        imprecise=imprecise(values),
        filled=~river.surveyed(areas) & (len(areas) > 0),
    )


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
    rows = []
    for method, fit in fits.items():
        doubts = fit_doubts(river, fit)
        for era, ((region, in_plot), areas) in product(range(river.eras), groups.items()):
            about = {"from_year": from_year[era], "region": region, "in_plot": in_plot}
            rows.append({"method": method} | about | share(river, fit, doubts, era, areas))
    return estimates_table(rows, keys)


def share(
    river: River, fit: Posterior, doubts: Doubts, era: int, areas: np.ndarray
) -> dict[str, Any]:
    """A share is of the whole river's recruits, so it rests on the other areas' samples too."""
    values = summary(share_draws(fit, era, areas))
    lacking = any(unsampled(river, fit, some, era) for some in (areas, river.parts["river"]))
    return values | {"status": doubts.status(unsampled_areas=lacking, imprecise=imprecise(values))}


def projection(river: River | None, fits: Fits) -> pd.DataFrame:
    """Each plot's larvae a hectare in the year after the last survey, before any treatment."""
    keys = ["year", "plot", "method"]
    if river is None or not fits:
        return estimates_table([], keys)
    plots, frames = river.plots, []
    next_year = np.full(len(plots), len(river.years) - 1)
    for method, fit in fits.items():
        by_age = larvae_draws(river, fit, next_year, plots.index.to_numpy(), post=False)
        density = summary(by_age.sum(axis=2) / plots["area_ha"].to_numpy() * _departures(fit))
        status = fit_doubts(river, fit).status(
            never_sampled=~plots.index.isin(river.used_surveys["area"]),
            imprecise=imprecise(density),
            assumed_females=uncounted_females(river)[-1],
        )
        frames.append(plots.assign(year=river.years[-1], method=method, status=status, **density))
    return estimates_table(pd.concat(frames), keys)


def _departures(fit: Posterior) -> Any:
    """For each draw, the factor by which one plot departs from the model in one year.

    It is gamma, as in the likelihood. Steps of the golden ratio spread its quantiles evenly.
    """
    if "departure" not in fit.draws:
        return 1
    variance = fit.draws["departure"]
    quantiles = (0.5 + constants.golden * np.arange(len(variance))) % 1
    return (variance * special.gammaincinv(1 / variance, quantiles))[:, None]


def residuals(river: River | None, fits: Fits) -> pd.DataFrame:
    """Observed less fitted densities. `published` divides by the observed standard error, as the
    paper does, and `recommended` by the SD that its own model of the catches expects.
    """
    keys = [*SURVEY, "plot", "age_class", "method"]
    columns = [*keys, "samples", "observed", "fitted", "residual", "status"]
    if river is None:
        return stacked([], columns)
    surveys, frames = river.surveys, []
    for method, fit in fits.items():
        status = fit_doubts(river, fit).status()
        for age, fitted in fitted_densities(river, fit, surveys).items():
            observed, sd = surveys[f"estimate_{age}"], surveys[f"se_{age}"]
            if method == "recommended":
                sd = _expected_sd(river, fit, fitted, surveys[f"efficiency_{age}"])
            frames.append(
                surveys.assign(
                    age_class=age,
                    method=method,
                    observed=observed,
                    fitted=fitted,
                    residual=(observed - fitted) / sd,
                    status=status,
                )
            )
    return stacked(frames, columns)


def _expected_sd(river: River, fit: Posterior, density: np.ndarray, efficiency: Any) -> pd.Series:
    """The negative binomial SD of `likelihoods.recommended`, as larvae a hectare."""
    samples = river.surveys["samples"]
    clumping, departure = np.median(fit.draws["clumping"]), np.median(fit.draws["departure"])
    poisson_variance = density / (samples * river.sample_area_ha * efficiency)
    return np.sqrt(poisson_variance + density**2 * (clumping / samples + departure))
