"""What every map of the river has: water and shore, plots, a scale bar, and names that fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from sealamprey.figures.map_names import Frame, write
from sealamprey.figures.style import INK, WIDTH
from sealamprey.larvae.survey import shapes
from sealamprey.larvae.survey.locations import Projection, located

WATER, LAND, SHORE = "#e3eff7", "#f7f5f0", "#8fa3b0"


@dataclass(frozen=True)
class Chart:
    """A river in metres."""

    projection: Projection
    #: By plot, its polygons.
    plots: pd.Series
    water: Any
    shore: Any
    #: What it was made from, in degrees: the located samples and `plot_shapes`.
    samples: pd.DataFrame
    outlines: pd.DataFrame

    @classmethod
    def of(
        cls,
        catches: pd.DataFrame,
        outlines: pd.DataFrame | None = None,
        shoreline: pd.DataFrame | None = None,
    ) -> "Chart":
        samples = located(catches)
        places = samples if len(samples) or outlines is None else outlines
        projection, plots = Projection.around(places), shapes.plot_shapes(samples, outlines)
        river = shapes.water(shoreline, places)
        water, shore = shapes.in_metres(river, projection)
        in_metres = pd.Series(shapes.in_metres(plots["shape"], projection), plots.index, object)
        return cls(projection, in_metres, water, shore, samples, plots)

    @property
    def note(self) -> str:
        rough = (self.outlines["drawn_from"] == "samples").any()
        return " Plots without an outline are drawn around their samples." * bool(rough)

    @cached_property
    def middles(self) -> pd.DataFrame:
        points = shapely.get_coordinates(shapely.point_on_surface(self.plots.to_numpy()))
        return pd.DataFrame(points, self.plots.index, ["x", "y"])

    def corners(self, plots: Iterable[str]) -> np.ndarray:
        return shapely.get_coordinates(self.plots[self.plots.index.isin(list(plots))].to_numpy())

    def draw(self, axes: Axes, frame: Frame) -> None:
        """The water, the shore and the scale, in a view with north at the top."""
        west, south, east, north = frame
        axes.set(xlim=(west, east), ylim=(south, north), aspect="equal", xticks=[], yticks=[])
        axes.grid(visible=False)
        axes.spines[:].set(visible=True, color=SHORE, linewidth=0.6)
        detail, margin = (east - west) / 1500, (east - west) / 50
        wider = (west - margin, south - margin, east + margin, north + margin)
        if self.water is not None:
            axes.set_facecolor(LAND)
            fill(axes, [shapely.clip_by_rect(self.water, *wider).simplify(detail)], WATER, zorder=0)
        if self.shore is not None:
            lines = shapely.get_parts(shapely.clip_by_rect(self.shore, *wider).simplify(detail))
            segments = [shapely.get_coordinates(line) for line in lines]
            shore = LineCollection(segments, color=SHORE, linewidth=0.5, zorder=2)
            axes.add_collection(shore, autolim=False)
        _scale_bar(axes, frame)

    def draw_plots(self, axes: Axes, plots: Iterable[str], colour: Any, **style: Any) -> Any:
        return fill(axes, self.plots[list(plots)].tolist(), colour, **{"zorder": 3} | style)


def height_of(frame: Frame) -> float:
    return (WIDTH - 0.3) * (frame[3] - frame[1]) / (frame[2] - frame[0])


def fill(axes: Axes, geometries: list[Any], colour: Any, **style: Any) -> PatchCollection:
    patches = []
    for geometry in geometries:
        rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(geometry)))
        paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
        patches.append(PathPatch(Path.make_compound_path(*paths)))
    collection = PatchCollection(patches, **{"facecolor": colour, "linewidth": 0} | style)
    axes.add_collection(collection, autolim=False)
    return collection


def dot(axes: Axes, points: np.ndarray, size: Any, colour: str, **style: Any) -> None:
    axes.scatter(points[:, 0], points[:, 1], size, colour, linewidths=0, zorder=4, **style)


def _scale_bar(axes: Axes, frame: Frame) -> None:
    west, south, east, north = frame
    most = (east - west) / 4
    lengths = np.array([0.5, 1, 2, 5]) * 10 ** np.floor(np.log10(most))
    metres = lengths[lengths <= most].max()
    start, level = west + (east - west) / 25, south + (north - south) / 25
    axes.plot([start, start + metres], [level] * 2, "|-", color=INK, linewidth=1.2, zorder=9)
    label = f"{metres / 1000:g} km" if metres >= 1000 else f"{metres:g} m"
    write(axes, label, (start + metres / 2, level), (0, 7))
