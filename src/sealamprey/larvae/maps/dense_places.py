"""The patches that would be worth treating, whether or not they lie in a plot."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import sparse, spatial

from sealamprey.larvae.surface.forecast import CELL_M, NEAR_M
from sealamprey.larvae.survey.locations import Projection
from sealamprey.stats.estimates import OK, stacked

CELL_HA = CELL_M**2 / 1e4
COLUMNS = ["place", "plot", "latitude", "longitude", "area_ha", "share_of_plot", "density"]
COLUMNS += ["larvae", "status"]


def in_river(surface: pd.DataFrame, water: Any) -> np.ndarray:
    """The cells whose centre is in the water. Without a shoreline, those near a sample."""
    if water is None:
        return (surface["metres_to_sample"] <= NEAR_M).to_numpy()
    shapely.prepare(water)
    return shapely.contains_xy(water, surface[["longitude", "latitude"]].to_numpy(float))


def worth_treating(cells: pd.DataFrame, hectares: float) -> pd.DataFrame:
    """The densest cells near a sample, up to the area that the budget pays for."""
    known = cells[cells["metres_to_sample"] <= NEAR_M]
    return known.sort_values("estimate", ascending=False, kind="stable").head(
        int(hectares / CELL_HA)
    )


def dense_places(cells: pd.DataFrame, shapes: pd.DataFrame, plot_ha: pd.Series) -> pd.DataFrame:
    """Cells that touch, and lie in one plot or in none, are one place. Most larvae come first.

    A cell is in the plot whose outline holds it. Without one, in that of the nearest sample.
    """
    if cells.empty:
        return stacked([], COLUMNS)
    cells = cells.reset_index(drop=True)
    outlined = shapes[shapes["drawn_from"] == "outline"]
    plot = cells["plot"].mask(cells["plot"].isin(outlined.index), "")
    for name, shape in outlined["shape"].items():
        plot = plot.mask(shapely.contains_xy(shape, cells[["longitude", "latitude"]]), name)

    points = Projection.around(cells).of(cells)
    one, other = spatial.KDTree(points).query_pairs(1.5 * CELL_M, output_type="ndarray").T
    joined = plot.to_numpy()[one] == plot.to_numpy()[other]
    links = sparse.coo_array(
        (np.ones(joined.sum()), (one[joined], other[joined])), (len(cells),) * 2
    )
    _, patch = sparse.csgraph.connected_components(links, directed=False)

    # The cells come densest first, so a place stands at its densest.
    table = (
        cells.assign(plot=plot)
        .groupby(patch)
        .agg(
            plot=("plot", "first"),
            latitude=("latitude", "first"),
            longitude=("longitude", "first"),
            area_ha=("plot", "size"),
            density=("estimate", "mean"),
            status=("status", lambda own: next((s for s in own if s != OK), OK)),
        )
    )
    table["area_ha"] = CELL_HA * table["area_ha"]
    table["larvae"] = (table["density"] * table["area_ha"]).round()
    table["share_of_plot"] = (table["area_ha"] / table["plot"].map(plot_ha).astype(float)).clip(
        upper=1
    )
    table = table.sort_values("larvae", ascending=False, kind="stable")
    return stacked([table.assign(place=np.arange(len(table)) + 1)], COLUMNS)
