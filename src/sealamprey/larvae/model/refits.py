"""The larval model fitted again: its sensitivity, and its projections of surveys held out."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model import fit as population_fit
from sealamprey.larvae.model.population import River, exposure, larvae_at_age
from sealamprey.larvae.model.tables import METHODS, Fits, fitted_densities, history_draws
from sealamprey.larvae.survey.gear import AGE_CLASSES
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import Posterior, summary
from sealamprey.stats.resampling import substream

HELD_OUT_YEARS = 2
#: A fit needs this many surveyed years.
MIN_YEARS = 3


def sensitivity(
    river: River | None, other_gear: River | None, fits: Fits, rng: np.random.Generator
) -> pd.DataFrame:
    """Robinson (2013), Table 1.3: the fit without its last two years of pre-treatment surveys, and
    with the other gear correction. `change` is the proportional difference from the primary fit.
    """
    rows = []
    for method, primary in fits.items() if river else []:
        assert river
        pre = river.surveys["period"] == "pre"
        latest = np.unique(river.surveys.loc[pre, "year"])[-HELD_OUT_YEARS:]
        kept = ~(pre & river.surveys["year"].isin(latest))
        variants = {"primary": river, "other_gear_correction": other_gear}
        if river.surveys.loc[kept, "year"].nunique() >= MIN_YEARS and not kept.all():
            variants["without_pre_treatment"] = river.using(kept)
        base = dict(_quantities(river, primary))
        for name, variant in variants.items():
            assert variant
            fit = primary
            if name != "primary":
                fit = population_fit.fitter(variant, method)(variant, substream(rng, method, name))
            rows += [
                {"method": method, "scenario": name, "quantity": quantity, "status": fit.status}
                | values
                | {"change": values["estimate"] / base[quantity]["estimate"] - 1}
                for quantity, values in _quantities(variant, fit)
            ]
    return estimates_table(rows, ["method", "scenario", "quantity"], ["change"])


def _quantities(river: River, fit: Posterior) -> Iterator[tuple[str, dict[str, Any]]]:
    for name in ("natural_mortality", "treatment_mortality", "beta"):
        yield name, summary(fit.draws[name])
    yield "alpha", summary(np.exp(fit.draws["log_alpha"]))
    history = history_draws(river, fit)
    for quantity in ("larvae", "transformers"):
        for label, year in (("first", 0), ("last", -1)):
            yield f"{label}_{quantity}", summary(history[quantity, "river"][:, year])
    inside = river.areas["in_plot"].to_numpy()
    yield "in_plot_share", summary(np.exp(fit.draws["log_share"][:, -1, inside]).sum(axis=1))


def hold_outs(
    river: River | None, rng: np.random.Generator, methods: Sequence[str] = METHODS
) -> pd.DataFrame:
    """The plots of each of the last two years' first survey, from a fit to the years before it."""
    frames = []
    fitters = {method: population_fit.fitter(river, method) for method in methods if river}
    for year in np.unique(river.surveys["year"])[MIN_YEARS:][-HELD_OUT_YEARS:] if river else []:
        assert river
        held = river.surveys[river.surveys["year"] == year]
        held = held[river.areas["in_plot"].to_numpy()[held["area"]]]
        held = held[held["period"] == held["period"].max()]
        hectares = river.areas["area_ha"].to_numpy()[held["area"]]
        for method in methods if len(held) else []:
            earlier = river.using(river.surveys["year"] < year)
            fit = fitters[method](earlier, substream(rng, method, int(year)))
            projected = {age: d * hectares for age, d in fitted_densities(river, fit, held).items()}
            observed = {age: held[f"estimate_{age}"] * hectares for age in AGE_CLASSES}
            for larvae in (projected, observed):
                larvae["all"] = sum(larvae.values())
            frames += [
                held.assign(method=method, age_class=age, status=fit.status).assign(
                    observed=observed[age], projected=projected[age]
                )
                for age in projected
            ]
    columns = ["year", "period", "plot", "method", "age_class", "observed", "projected", "status"]
    return stacked(frames, columns)


def hold_out_errors(held_out: pd.DataFrame) -> pd.DataFrame:
    """Table 1.5: the median error, and median absolute error, of a plot's projected larvae."""
    error = held_out["projected"] - held_out["observed"]
    groups = held_out.assign(error=error, size=error.abs()).groupby(
        ["year", "method", "age_class"], as_index=False
    )
    return groups.agg(
        plots=("error", "size"),
        median_error=("error", "median"),
        median_absolute_error=("size", "median"),
    )


def rolling_forecasts(river: River | None) -> pd.DataFrame:
    """Each plot's density before treatment in each year, from the surveys of earlier years.

    These come from the mode of the published model, since a chain for every year would take hours.
    """
    frames = []
    if river:
        find, surveyed = population_fit.mode_finder(river), np.unique(river.surveys["year"])
        plots = river.areas[river.areas["in_plot"]]
        for year in [*surveyed[MIN_YEARS:], river.years[-1]]:
            mode = find(river.using(river.surveys["year"] < year))
            time, area = np.full(len(plots), year - river.years[0]), plots.index.to_numpy()
            larvae = larvae_at_age(
                mode, river.era, time, area, exposure(river.treated, time, area, 0)
            )
            frames.append(plots.assign(year=year, density=larvae.sum(axis=1) / plots["area_ha"]))
    return stacked(frames, ["year", "plot", "density"])
