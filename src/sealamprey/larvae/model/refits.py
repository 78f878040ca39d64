"""The larval model fitted again: its sensitivity, and its projections of surveys held out."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.reasons import joined
from sealamprey.larvae.model import tables
from sealamprey.larvae.model.doubts import fit_doubts, uncounted_females
from sealamprey.larvae.model.fit import fitter, mode_finder
from sealamprey.larvae.model.population import exposure, larvae_at_age
from sealamprey.larvae.model.predictions import fitted_densities, history_draws
from sealamprey.larvae.model.river import MIN_YEARS, River
from sealamprey.larvae.model.tables import METHODS, Fits
from sealamprey.larvae.survey.gear import AGE_CLASSES
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import Posterior, summary
from sealamprey.stats.resampling import substream

#: Robinson (2013) holds out two years, 2010 and 2011.
HELD_OUT_YEARS = 2


def sensitivity(
    river: River | None, other_gear: River | None, fits: Fits, rng: np.random.Generator
) -> pd.DataFrame:
    """Robinson (2013), Table 1.3: the fit without its last two years of pre-treatment surveys, and
    with the other gear correction. `change` is the proportional difference from the primary fit.
    """
    keys = ["method", "scenario", "quantity"]
    if river is None or other_gear is None:
        return estimates_table([], keys, ["change"])
    scenarios = {"primary": river, "other_gear_correction": other_gear}
    if reduced := _without_latest_pre_treatment(river):
        scenarios["without_pre_treatment"] = reduced
    rows = []
    for method, primary in fits.items():
        before = _compared(river, primary)
        for scenario, variant in scenarios.items():
            after = before
            if scenario != "primary":
                fit = fitter(variant, method)(variant, substream(rng, method, scenario))
                after = _compared(variant, fit)
            about = {"method": method, "scenario": scenario}
            rows += [about | {"quantity": q} | _change(before[q], after[q]) for q in after]
    return estimates_table(rows, keys, ["change"])


def _change(before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """The change rests on both fits, so the row has the doubts of both."""
    if not before.get("estimate") or "estimate" not in after:
        return after
    status = joined([before["status"], after["status"]])
    return after | {"change": after["estimate"] / before["estimate"] - 1, "status": status}


def _without_latest_pre_treatment(river: River) -> River | None:
    """None where there is no such survey, or too few years would be left."""
    year, pre = river.surveys["year"], river.surveys["period"] == "pre"
    dropped = pre & year.isin(np.unique(year[pre])[-HELD_OUT_YEARS:])
    if dropped.any() and year[~dropped].nunique() >= MIN_YEARS:
        return river.using(~dropped)
    return None


def _compared(river: River, fit: Posterior) -> dict[str, dict[str, Any]]:
    """The quantities of Table 1.3, each with its status. The plots' share is of the latest era."""
    doubts, history = fit_doubts(river, fit), history_draws(river, fit)
    rates = ["natural_mortality", "treatment_mortality", "beta", "alpha"]
    compared = {name: tables.parameter(river, fit, doubts, name) for name in rates}
    for quantity in ("larvae", "transformers"):
        series = summary(history[quantity, "river"])
        series["status"] = tables.history_status(river, fit, doubts, quantity, "river", series)
        for end, position in (("first", 0), ("last", -1)):
            compared[f"{end}_{quantity}"] = {name: v[position] for name, v in series.items()}
    in_plots = tables.share(river, fit, doubts, river.eras - 1, river.parts["plots"])
    return compared | {"in_plot_share": in_plots}


def hold_outs(
    river: River | None, rng: np.random.Generator, methods: Sequence[str] = METHODS
) -> pd.DataFrame:
    """The plots of each of the last two years' first survey, from a fit to the years before it."""
    columns = ["year", "period", "plot", "method", "age_class", "observed", "projected", "status"]
    if river is None:
        return stacked([], columns)
    fitters, frames = {method: fitter(river, method) for method in methods}, []
    for year in _years_to_project(river)[-HELD_OUT_YEARS:]:
        held = _first_survey_of_plots(river, year)
        if held.empty:
            continue
        earlier, hectares = river.using(river.surveys["year"] < year), river.hectares[held["area"]]
        for method in methods:
            fit = fitters[method](earlier, substream(rng, method, int(year)))
            densities = fitted_densities(river, fit, held)
            projected = {age: densities[age] * hectares for age in AGE_CLASSES}
            observed = {age: held[f"estimate_{age}"] * hectares for age in AGE_CLASSES}
            for larvae in (projected, observed):
                larvae["all"] = larvae["age_1"] + larvae["older"]
            status = fit_doubts(earlier, fit).status(
                never_sampled=~held["area"].isin(earlier.used_surveys["area"]).to_numpy(),
                assumed_females=uncounted_females(river)[year - river.years[0]],
            )
            about = held.assign(method=method, status=status)
            frames += [
                about.assign(age_class=age, observed=observed[age], projected=projected[age])
                for age in projected
            ]
    return stacked(frames, columns)


def _years_to_project(river: River) -> np.ndarray:
    """The surveyed years that have enough before them for a fit."""
    return np.unique(river.surveys["year"])[MIN_YEARS:]


def _first_survey_of_plots(river: River, year: int) -> pd.DataFrame:
    """The year's survey before its treatment, or else the one after."""
    surveys = river.surveys
    of_year = surveys[(surveys["year"] == year) & surveys["area"].isin(river.plots.index)]
    before = of_year[of_year["period"] == "pre"]
    return before if len(before) else of_year


def hold_out_errors(held_out: pd.DataFrame) -> pd.DataFrame:
    """Table 1.5: the median error, and median absolute error, of a plot's projected larvae."""
    error = held_out["projected"] - held_out["observed"]
    groups = held_out.assign(error=error, absolute_error=error.abs()).groupby(
        ["year", "method", "age_class"], as_index=False
    )
    return groups.agg(
        plots=("error", "size"),
        median_error=("error", "median"),
        median_absolute_error=("absolute_error", "median"),
        status=("status", joined),
    )


def rolling_forecasts(river: River | None) -> pd.DataFrame:
    """Each plot's density before treatment in each year, from the surveys of earlier years.

    These come from the mode of the published model, since a chain for every year would take hours.
    """
    columns = ["year", "plot", "density"]
    if river is None:
        return stacked([], columns)
    find_mode, plots, frames = mode_finder(river), river.plots, []
    for year in [*_years_to_project(river), river.years[-1]]:
        mode = find_mode(river.using(river.surveys["year"] < year))
        time, area = np.full(len(plots), year - river.years[0]), plots.index.to_numpy()
        treatments = exposure(river.treated, time, area, post=False)
        larvae = larvae_at_age(mode, river.era, time, area, treatments).sum(axis=1)
        frames.append(plots.assign(year=year, density=larvae / plots["area_ha"]))
    return stacked(frames, columns)
