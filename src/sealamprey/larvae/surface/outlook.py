"""Next year's larvae at the places where a sample could go."""

import numpy as np
import pandas as pd
from scipy import spatial

from sealamprey.larvae.surface.forecast import Forecast
from sealamprey.larvae.surface.samples import XY
from sealamprey.larvae.surface.support import shares_of_area
from sealamprey.larvae.survey.strata import STRATUM
from sealamprey.stats.estimates import stacked

#: The Commission asks that no two samples be closer than 30 m.
APART_M = 35
COLUMNS = ["latitude", "longitude", *XY, *STRATUM, "plot", "share", "density", "catch", "size"]


def outlook(forecast: Forecast | None, plots: pd.DataFrame | None, size: float) -> pd.DataFrame:
    """A row for each place that has been sampled, at least APART_M from the others.

    `share` is the part of its stratum that it stands for, `density` its forecast, and `catch` the
    larvae that a sample there should take.
    """
    if forecast is None:
        return stacked([], COLUMNS)
    samples = forecast.fit.samples
    rows = samples.initial.sort_values("year", ascending=False, kind="stable")
    latest = rows[rows["year"] == rows["year"].max()]
    correction = rows["in_plot"].map(latest.groupby("in_plot")["correction"].mean())
    rows = rows.assign(
        density=forecast.density(rows, forecast.bed_at(rows)),
        share=shares_of_area(rows, forecast.year, STRATUM, plots),
        size=size,
    )
    efficiency = 1 / correction.fillna(latest["correction"].mean())
    rows["catch"] = rows["density"] * samples.sample_ha * efficiency

    kept = _spaced(rows[XY].to_numpy())
    return stacked([_taking_shares(rows, kept)], COLUMNS)


def _spaced(points: np.ndarray) -> np.ndarray:
    """For each point, the earliest kept one within APART_M. A point that has none is kept."""
    tree, stands_for = spatial.KDTree(points), np.full(len(points), -1)
    for number in range(len(points)):
        if stands_for[number] < 0:
            near = np.array(tree.query_ball_point(points[number], APART_M))
            stands_for[near[stands_for[near] < 0]] = number
    return stands_for


def _taking_shares(rows: pd.DataFrame, stands_for: np.ndarray) -> pd.DataFrame:
    """The places kept, each with the share and the mean forecast of those that it stands for."""
    rows = rows.reset_index(drop=True)
    own = (rows[STRATUM].to_numpy() == rows[STRATUM].to_numpy()[stands_for]).all(axis=1)
    weight = rows["share"] * own
    sums = (
        rows[["density", "catch"]]
        .mul(weight, axis=0)
        .assign(share=weight)
        .groupby(stands_for)
        .sum()
    )
    kept = rows.loc[sums.index].assign(
        share=sums["share"], **{name: sums[name] / sums["share"] for name in ("density", "catch")}
    )
    kept["share"] /= kept.groupby(STRATUM)["share"].transform("sum")
    return kept
