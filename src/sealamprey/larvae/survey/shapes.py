"""The shoreline and the plots, between tables of vertices and Shapely's geometries."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely

from sealamprey.larvae.survey.locations import Projection

#: The `ring` of a line. That of a polygon's outside is 0, and its holes count on from 1.
LINE = -1
#: How far a boat's recorded position may be from where it was. A judgement.
SLACK_M = 30
#: A sample is left out of its plot's outline if it is this many times as far from the middle as
#: the median one. A judgement.
_STRAY = 4
#: A plot is bent where so many samples fill under this share of their hull. Judgements.
_POINTS_FOR_A_BEND, _BENT = 30, 0.65
_PLACE = ["longitude", "latitude"]


def as_vertices(geometries: Iterable[Any]) -> pd.DataFrame:
    """feature, shape (each polygon or line), ring, longitude and latitude."""
    frames = []
    parts = [(n, part) for n, geometry in enumerate(geometries) for part in _parts(geometry)]
    for shape, (feature, part) in enumerate(parts, start=1):
        is_line = part.geom_type != "Polygon"
        for ring, line in [(LINE, part)] if is_line else enumerate(shapely.get_rings(part)):
            points = shapely.get_coordinates(line).round(7)
            frames.append(
                np.column_stack([np.tile([feature, shape, ring], (len(points), 1)), points])
            )
    numbers = ["feature", "shape", "ring"]
    table = pd.DataFrame(np.vstack([np.empty((0, 5)), *frames]), columns=[*numbers, *_PLACE])
    return table.astype(dict.fromkeys(numbers, int))


def _parts(geometry: Any) -> list[Any]:
    if hasattr(geometry, "geoms"):
        return [part for each in geometry.geoms for part in _parts(each)]
    return [] if geometry.is_empty or geometry.geom_type == "Point" else [geometry]


def from_vertices(table: pd.DataFrame) -> pd.Series:
    """By `shape`, its polygon or line in degrees."""
    points = table[_PLACE].to_numpy(float)
    rings: dict[int, list[np.ndarray]] = {}
    lines = {}
    for (shape, ring), rows in table.groupby(["shape", "ring"]).indices.items():
        if ring == LINE:
            lines[shape] = shapely.LineString(points[rows])
        else:
            rings.setdefault(shape, []).append(points[rows])
    polygons = {shape: shapely.Polygon(own[0], own[1:]) for shape, own in rings.items()}
    return pd.Series(lines | polygons, dtype=object).sort_index()


def in_metres(geometries: Any, projection: Projection) -> np.ndarray:
    return shapely.transform(np.asarray(geometries, object), projection.to_metres)


def plot_shapes(samples: pd.DataFrame, outlines: pd.DataFrame | None) -> pd.DataFrame:
    """By plot: its `shape` in degrees, and whether that comes from its `outline` or its `samples`.

    The latter is their hull, without any that lie far from the rest.
    """
    drawn = {}
    if outlines is not None and len(outlines):
        names = outlines.groupby("shape")["plot"].first()
        for plot, parts in from_vertices(outlines).groupby(names):
            whole = (
                parts.iloc[0] if len(parts) == 1 else shapely.union_all(shapely.make_valid(parts))
            )
            drawn[plot] = (whole, "outline")
    projection = Projection.around(samples)
    for plot, own in samples[samples["plot"] != ""].groupby("plot"):
        if plot not in drawn:
            points = projection.of(own)
            away = np.linalg.norm(points - np.median(points, axis=0), axis=1)
            near = shapely.MultiPoint(points[away <= _STRAY * np.median(away) + SLACK_M])
            hull = _around(near).buffer(SLACK_M / 3, quad_segs=1).simplify(1)
            drawn[plot] = (shapely.transform(hull, projection.to_degrees), "samples")
    table = pd.DataFrame(list(drawn.values()), list(drawn), ["shape", "drawn_from"], dtype=object)
    return table.rename_axis("plot").sort_index()


def _around(points: Any) -> Any:
    """The convex hull, unless there are enough points to show that the plot is bent."""
    convex = points.convex_hull
    if len(points.geoms) < _POINTS_FOR_A_BEND:
        return convex
    concave = shapely.concave_hull(points, 0.3)
    return concave if concave.area < _BENT * convex.area else convex


def water(shoreline: pd.DataFrame | None, samples: pd.DataFrame) -> tuple[Any, Any]:
    """The river in degrees, if the shoreline has polygons; and the shore as lines.

    The polygons are the land where most samples lie outside them.
    """
    if shoreline is None or shoreline.empty or samples.empty:
        return None, None
    shapes = from_vertices(shoreline).to_numpy()
    is_area = shapely.get_dimensions(shapes) == 2
    shore = shapely.multilinestrings(
        [*shapes[~is_area], *map(shapely.LineString, shapely.get_rings(shapes[is_area]))]
    )
    if not is_area.any():
        return None, shore
    area = shapely.union_all(shapely.make_valid(shapes[is_area], method="structure"))
    points = samples[_PLACE].to_numpy(float)
    shapely.prepare(area)
    if shapely.contains_xy(area, points).mean() >= 0.5:
        return area, shore
    around = shapely.box(*area.bounds) | shapely.box(*points.min(0) - 0.2, *points.max(0) + 0.2)
    return around - area, shore
