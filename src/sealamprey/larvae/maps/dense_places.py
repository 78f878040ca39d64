"""The patches that would be worth treating, whether or not they lie in a plot."""

import numpy as np
import pandas as pd
import shapely
from scipy import sparse, spatial

from sealamprey.doubts.reasons import doubts_of, joined
from sealamprey.larvae.surface.forecast import CELL_M
from sealamprey.larvae.survey.locations import Projection
from sealamprey.stats.estimates import stacked

CELL_HA = CELL_M**2 / 1e4
COLUMNS = ["place", "plot", "latitude", "longitude", "area_ha", "share_of_plot", "density"]
COLUMNS += ["larvae", "status"]


def worth_treating(
    cells: pd.DataFrame, shapes: pd.DataFrame, samples: pd.DataFrame, hectares: float
) -> pd.DataFrame:
    """The densest cells, up to the area that the budget pays for.

    A cell is in the plot whose outline holds it, where there is one. A cell outside the plots
    needs a sample near it that was outside them too, or it would only be the spill of a dense plot.
    """
    outlined = shapes[shapes["drawn_from"] == "outline"]
    plot = cells["plot"].mask(cells["plot"].isin(outlined.index), "")
    for name, shape in outlined["shape"].items():
        plot = plot.mask(shapely.contains_xy(shape, cells[["longitude", "latitude"]]), name)
    projection = Projection.around(samples)
    outside = spatial.KDTree(projection.of(samples[samples["plot"] == ""]))
    known = (plot != "") | (outside.query(projection.of(cells))[0] <= CELL_M)
    ranked = cells.assign(plot=plot)[known].sort_values("estimate", ascending=False, kind="stable")
    return ranked.head(int(hectares / CELL_HA))


def dense_places(cells: pd.DataFrame, plot_ha: pd.Series) -> pd.DataFrame:
    """Cells that touch, and lie in one plot or in none, are one place. Most larvae come first.

    Cells overhang a plot's edge, so its places are scaled down where they exceed its area.
    """
    if cells.empty:
        return stacked([], COLUMNS)
    cells = cells.assign(status=doubts_of(cells)).reset_index(drop=True)
    plot = cells["plot"]
    points = Projection.around(cells).of(cells)
    one, other = spatial.KDTree(points).query_pairs(1.5 * CELL_M, output_type="ndarray").T
    same = plot.to_numpy()[one] == plot.to_numpy()[other]
    links = sparse.coo_array((np.ones(same.sum()), (one[same], other[same])), (len(cells),) * 2)
    _, patch = sparse.csgraph.connected_components(links, directed=False)

    # The cells come densest first, so a place stands at its densest.
    table = cells.groupby(patch).agg(
        plot=("plot", "first"),
        latitude=("latitude", "first"),
        longitude=("longitude", "first"),
        area_ha=("plot", "size"),
        density=("estimate", "mean"),
        status=("status", joined),
    )
    listed = table["plot"].map(plot_ha).astype(float)
    drawn = CELL_HA * table.groupby("plot")["area_ha"].transform("sum")
    table["area_ha"] = CELL_HA * table["area_ha"] * (listed / drawn).clip(upper=1).fillna(1)
    table["larvae"] = (table["density"] * table["area_ha"]).round()
    table["share_of_plot"] = table["area_ha"] / listed
    table = table.sort_values("larvae", ascending=False, kind="stable")
    return stacked([table.assign(place=np.arange(len(table)) + 1)], COLUMNS)
