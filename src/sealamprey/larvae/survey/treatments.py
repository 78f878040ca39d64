"""Which plots were treated: as recorded, or as inferred from each year's area."""

import numpy as np
import pandas as pd

from sealamprey.larvae.survey.gear import initial_samples
from sealamprey.larvae.survey.plot_fates import handed_down

COLUMNS = ["year", "plot", "times", "inferred"]


def treatments_used(
    catches: pd.DataFrame,
    plots: pd.DataFrame,
    recorded: pd.DataFrame | None = None,
    treated_area: pd.DataFrame | None = None,
    heirs: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The recorded treatments. A year with only an area gives it to the plots that were densest in
    the surveys of earlier years, as nearly as whole plots allow. A redrawn plot has the treatments
    of those that it replaces, each by its share of the ground.
    """
    rows = []
    if recorded is not None:
        counts = recorded.groupby(["year", "plot"], as_index=False).size()
        own = counts.set_index(["year", "plot"])["size"]
        by_ground = handed_down(counts, heirs).eval("times = size * share")
        times = own.combine_first(by_ground.groupby(["year", "plot"])["times"].sum())
        rows += [(*key, count, False) for key, count in times.items()]
    if treated_area is not None:
        recorded_years, samples = {year for year, *_ in rows}, initial_samples(catches)
        for year, area_ha in treated_area[["year", "area_ha"]].to_numpy():
            if year not in recorded_years:
                densest = _densest_plots(samples[samples["year"] < year], plots, area_ha)
                rows += [(int(year), plot, 1, True) for plot in densest]
    table = pd.DataFrame(rows, columns=COLUMNS).sort_values(["year", "plot"], ignore_index=True)
    return table.astype({"year": int, "plot": str, "times": float, "inferred": bool})


def _densest_plots(samples: pd.DataFrame, plots: pd.DataFrame, area_ha: float) -> pd.Series:
    """By their mean catch. Plots not sampled come last."""
    mean_catch = plots["plot"].map(samples.groupby("plot")["adjusted_catch"].mean()).astype(float)
    ranked = plots.iloc[np.argsort(-mean_catch.fillna(-1).to_numpy(), kind="stable")]
    return first_plots(ranked, area_ha)


def first_plots(ranked: pd.DataFrame, area_ha: float) -> pd.Series:
    """While over half of the next plot fits."""
    to_middle_of_plot = ranked["area_ha"].cumsum() - ranked["area_ha"] / 2
    return ranked.loc[to_middle_of_plot < area_ha, "plot"]


def caveat(treatments: pd.DataFrame | None) -> str:
    """What every result that rests on inferred treatments must say."""
    if treatments is None or not treatments["inferred"].astype(bool).any():
        return ""
    return (
        "The plots treated are inferred, not recorded: each year's area went to the plots that "
        "were densest in earlier surveys. Wrong guesses make treatments look weaker."
    )


def times_treated(
    treatments: pd.DataFrame | None, years: np.ndarray, plots: pd.Series
) -> np.ndarray:
    """As (years, plots)."""
    if treatments is None or treatments.empty:
        return np.zeros((len(years), len(plots)))
    times = treatments.pivot_table(index="year", columns="plot", values="times", aggfunc="sum")
    return times.reindex(index=years, columns=plots).astype(float).fillna(0).to_numpy()
