"""The spatial model's forecast of each year, from the years before it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from sealamprey.doubts.statuses.catalog import OK
from sealamprey.larvae.surface.forecast import Forecast, cell_of
from sealamprey.larvae.surface.model import SurfacePriors, fit_surface
from sealamprey.larvae.surface.samples import Samples
from sealamprey.larvae.surface.support import shares_of_area
from sealamprey.stats.estimates import stacked

#: The model, and what it would do without its fields, habitat and depth.
METHODS = {
    "density_surface": SurfacePriors(),
    "plots_alone": SurfacePriors(lasting=(), drifting=(), bed=False),
}
SCORE_COLUMNS = ["year", "method", "samples", "larvae", "log_score", "top_fifth", "status"]
TOP_SHARE = 0.2


def score(density: np.ndarray, larvae: np.ndarray) -> dict[str, Any]:
    """`log_score` is the mean over the larvae of ln(the forecast at its site / the mean forecast).

    `top_fifth` is the share of the larvae at the sites forecast densest. Tied sites share theirs.
    """
    tied = pd.Series(larvae).groupby(-density.round(9)).agg(["size", "sum"]).cumsum()
    in_top = np.interp(TOP_SHARE * len(larvae), [0, *tied["size"]], [0, *tied["sum"]])
    return {
        "samples": len(larvae),
        "larvae": larvae.sum(),
        "log_score": larvae @ np.log(density / density.mean()) / larvae.sum(),
        "top_fifth": in_top / larvae.sum(),
    }


def score_of(forecast: Forecast, samples: Samples) -> dict[str, Any]:
    """On the year's samples, each of which gets the forecast of its cell of the grid."""
    sites = samples.initial[samples.initial["year"] == forecast.year]
    density = forecast.density(forecast.places(cell_of(sites)))
    return score(density, sites["larvae"].to_numpy())


def plot_densities(forecast: Forecast, plots: pd.DataFrame) -> pd.Series:
    """The mean over each plot's past samples. A plot without any gets the mean of the others."""
    samples = forecast.fit.samples.initial
    samples = samples[samples["plot"].isin(plots["plot"])]
    if samples.empty:
        return pd.Series(np.nan, plots["plot"])
    bed = forecast.bed_at(samples)
    shares = shares_of_area(samples, forecast.year, ["plot"], plots)
    means = (shares * forecast.density(samples, bed)).groupby(samples["plot"]).sum()
    return means.reindex(plots["plot"]).fillna(means.mean())


def rolling_test(
    samples: Samples,
    plots: pd.DataFrame | None,
    years: Iterable[int],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each year's scores on its samples, and its forecast for each plot."""
    scores, by_plot = [], []
    caught = samples.initial.groupby("year")["larvae"].sum()
    for year in years:
        earlier = samples.before(year)
        for method, settings in METHODS.items() if earlier.can_be_fitted else ():
            forecast = Forecast(fit_surface(earlier, settings), year)
            if caught.get(year, 0):
                status = OK if forecast.fit.converged else "not_converged"
                about = {"year": year, "method": method, "status": status}
                scores.append(about | score_of(forecast, samples))
            if method == "density_surface" and plots is not None:
                density = plot_densities(forecast, plots).dropna().rename_axis("plot")
                by_plot.append(density.reset_index(name="density").assign(year=year))
    return (
        stacked([pd.DataFrame(scores)], SCORE_COLUMNS),
        stacked(by_plot, ["year", "plot", "density"]),
    )
