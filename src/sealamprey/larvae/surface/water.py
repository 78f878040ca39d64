"""Which cells of the grid are river."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy import spatial

from sealamprey.larvae.surface.forecast import CELL_M, cell_of, grid
from sealamprey.larvae.surface.samples import XY, Samples

#: Samples this far apart have water between them; in a sparse survey, so many times their usual
#: spacing. In the St. Marys, 96% of such cells are in the water, and they hold 90% of it.
SPAN_M, SPAN_SPACINGS = 300, 3


def river_cells(samples: Samples, water: Any = None) -> np.ndarray:
    """The centres of the cells in the `water` of a shoreline, or else of those among samples."""
    cells = grid(samples.rows)
    if water is not None:
        shapely.prepare(water)
        return cells[shapely.contains_xy(water, samples.projection.to_degrees(cells))]
    sampled = spatial.KDTree(cell_of(samples.rows)).query(cells)[0] < CELL_M / 2
    return cells[sampled | _between(samples.rows, cells)]


def _between(samples: pd.DataFrame, points: np.ndarray) -> np.ndarray:
    """Whether each point lies in a small triangle of samples."""
    try:
        triangles = spatial.Delaunay(samples[XY].to_numpy())
    except spatial.QhullError:  # Under three samples, or all in a line.
        return np.zeros(len(points), bool)
    corners = triangles.points[triangles.simplices]
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    inside = triangles.find_simplex(points)
    return (inside >= 0) & (longest[inside] <= max(SPAN_M, SPAN_SPACINGS * np.median(longest)))
