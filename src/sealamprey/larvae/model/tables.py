"""What the fitted larval population model says: Robinson (2013), chapter 1."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.larvae.model.population import EARLIER, TRANSFORMING, River, exposure, larvae_at_age
from sealamprey.larvae.survey.gear import AGE_CLASSES, SURVEY
from sealamprey.stats.estimates import estimates_table, stacked
from sealamprey.stats.posterior import CHECKS, Posterior, summary

METHODS = ["published", "recommended"]
Fits = Mapping[str, Posterior]
_PARAMETERS = ["natural_mortality", "treatment_mortality", "alpha", "beta", "sigma"]
_RECOMMENDED = ["clumping", "departure", "age_evenness", "share_sd", "shift_sd"]


def each_draw(
    river: River, fit: Posterior, time: Any, area: Any, post: Any
) -> Iterator[np.ndarray]:
    """The larvae at each age (last axis), at these positions of years and areas."""
    treatments = exposure(river.treated, time, area, post)
    return (larvae_at_age(draw, river.era, time, area, treatments) for draw in fit.each_draw())


def parameters(river: River | None, fits: Fits) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for method, fit in fits.items():
        if river is None:
            rows += [{"method": method, "parameter": n, "status": "few_years"} for n in _PARAMETERS]
            continue
        draws = fit.draws | {"alpha": np.exp(fit.draws["log_alpha"])}
        checks = fit.checks.rename({"log_alpha": "alpha"}).to_dict("index")
        for name in (name for name in _PARAMETERS + _RECOMMENDED if name in draws):
            keys = {"method": method, "parameter": name, "status": fit.status}
            if name == "treatment_mortality" and not river.treated[:-1].any():
                rows.append(keys | {"status": "no_treatments"})
            else:
                rows.append(keys | summary(draws[name]) | checks[name])
    return estimates_table(rows, ["method", "parameter"], CHECKS)


def history_draws(river: River, fit: Posterior) -> dict[tuple[str, str], np.ndarray]:
    """As (draws, years), by quantity and part of the river. Larvae are counted after treatment."""
    time, area = np.indices((len(river.years) - 1, len(river.areas)))
    inside = river.areas["in_plot"].to_numpy()
    parts = {"river": np.ones(len(inside)), "plots": 1.0 * inside, "outside": 1.0 - inside}
    weights = np.array(list(parts.values()))
    treated = np.array([weights @ larvae for larvae in each_draw(river, fit, time, area, 1)])
    untreated = np.array(
        [weights @ larvae_at_age(draw, river.era, time, area, 0) for draw in fit.each_draw()]
    )
    quantities = {
        "recruits": untreated[..., 0],
        "larvae": treated.sum(axis=3),
        "transformers": treated @ TRANSFORMING,
        "larvae_untreated": untreated.sum(axis=3),
        "transformers_untreated": untreated @ TRANSFORMING,
    }
    return {(q, part): v[:, :, i] for q, v in quantities.items() for i, part in enumerate(parts)}


def history(river: River | None, fits: Fits) -> pd.DataFrame:
    """Recruits, larvae and transformers in each year, as they were and without any treatment."""
    keys, frames = ["year", "method", "quantity", "part"], []
    for method, fit in fits.items() if river else []:
        assert river
        about = {"year": river.years[:-1], "method": method, "status": fit.status}
        about["surveyed"] = np.isin(river.years[:-1], river.surveys["year"])
        frames += [
            pd.DataFrame(about | {"quantity": quantity, "part": part} | summary(draws))
            for (quantity, part), draws in history_draws(river, fit).items()
        ]
    table = pd.concat(frames).sort_values(keys[:2], kind="stable") if frames else pd.DataFrame()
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
    rows = []
    for method, fit in fits.items() if river else []:
        assert river
        firsts = np.maximum(
            river.years[0] - EARLIER + river.era.searchsorted([0, 1]), river.years[0]
        )
        groups = river.areas.groupby(["region", "in_plot"]).indices
        groups |= {("all", k): v for k, v in river.areas.groupby("in_plot").indices.items()}
        rows += [
            {"method": method, "from_year": firsts[era], "region": region, "in_plot": in_plot}
            | summary(np.exp(fit.draws["log_share"][:, era, areas]).sum(axis=1))
            | {"status": fit.status}
            for era in range(river.eras)
            for (region, in_plot), areas in groups.items()
        ]
    return estimates_table(rows, ["method", "from_year", "region", "in_plot"])


def projection(river: River | None, fits: Fits) -> pd.DataFrame:
    """Each plot's larvae a hectare in the year after the last survey, before any treatment."""
    frames = []
    for method, fit in fits.items() if river else []:
        assert river
        plots = river.areas[river.areas["in_plot"]]
        time = np.full(len(plots), len(river.years) - 1)
        larvae = np.array(list(each_draw(river, fit, time, plots.index.to_numpy(), 0))).sum(axis=2)
        about = {"year": river.years[-1], "method": method, "status": fit.status}
        frames.append(
            plots[["plot"]].assign(**about, **summary(larvae / plots["area_ha"].to_numpy()))
        )
    return estimates_table(pd.concat(frames) if frames else [], ["year", "plot", "method"])


def fitted_densities(river: River, fit: Posterior, surveys: pd.DataFrame) -> dict[str, np.ndarray]:
    """The posterior median density of each age class in these rows of the river's surveys."""
    time, area = (surveys[name].to_numpy() for name in ("time", "area"))
    larvae = np.array(
        list(each_draw(river, fit, time, area, (surveys["period"] == "post").to_numpy()))
    )
    larvae /= river.areas["area_ha"].to_numpy()[area, None]
    medians = np.median([larvae[..., 0], larvae[..., 1:].sum(axis=2)], axis=1)
    return dict(zip(AGE_CLASSES, medians, strict=True))


def residuals(river: River | None, fits: Fits) -> pd.DataFrame:
    """Observed less fitted densities. `published` divides by the observed standard error, as the
    paper does, and `recommended` by the SD that its own model of the catches expects.
    """
    keys, frames = [*SURVEY, "plot", "age_class", "method"], []
    for method, fit in fits.items() if river else []:
        assert river
        surveys, fitted = river.surveys, fitted_densities(river, fit, river.surveys)
        for (age, density), efficiency in zip(fitted.items(), river.efficiency, strict=True):
            sd = surveys[f"se_{age}"]
            if method == "recommended":
                clumping, departure = (np.median(fit.draws[n]) for n in ("clumping", "departure"))
                chance = density / (surveys["samples"] * river.sample_area_ha * efficiency)
                sd = np.sqrt(chance + density**2 * (clumping / surveys["samples"] + departure))
            observed = surveys[f"estimate_{age}"]
            values = {
                "observed": observed,
                "fitted": density,
                "residual": (observed - density) / sd,
            }
            frames.append(surveys.assign(age_class=age, method=method, **values))
    return stacked(frames, [*keys, "samples", "observed", "fitted", "residual"])
