"""What every map of the river has: water and shore, plots, a scale bar, and names that fit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from sealamprey.figures.style import INK, WIDTH, shorten
from sealamprey.larvae.maps import shapes
from sealamprey.larvae.survey.locations import Projection, located

WATER, LAND, SHORE = "#e3eff7", "#f7f5f0", "#8fa3b0"
#: West, south, east and north, in metres.
Frame = tuple[float, float, float, float]
#: No view is narrower than this, in metres.
_LEAST_SPAN_M = 400
_NAME_POINTS = 7.5
_HALO = [patheffects.withStroke(linewidth=2, foreground="white")]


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


def frame_around(points: np.ndarray, height_to_width: float | None = None) -> Frame:
    """With a margin, and of a shape that fits a page."""
    low, high = points.min(axis=0), points.max(axis=0)
    width, height = np.maximum(1.14 * (high - low), _LEAST_SPAN_M)
    shape = height_to_width or np.clip(height / width, 0.5, 1)
    width = max(width, height / shape)
    half = np.array([width, width * shape]) / 2
    west, south, east, north = np.concatenate([(low + high) / 2 - half, (low + high) / 2 + half])
    return west, south, east, north


def height_of(frame: Frame, inches: float = WIDTH) -> float:
    return (inches - 0.3) * (frame[3] - frame[1]) / (frame[2] - frame[0])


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
    _text(axes, label, (start + metres / 2, level), (0, 7))


def _text(axes: Axes, text: str, at: Any, offset: Any, **more: Any) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "center", "size": _NAME_POINTS} | more
    axes.annotate(
        text,
        tuple(at),
        tuple(offset),
        textcoords="offset points",
        zorder=10,
        path_effects=_HALO,
        **style,
    ).set_in_layout(False)


def name(axes: Axes, frame: Frame, names: Mapping[str, Any], inches: float) -> None:
    """Put each name at the nearest spot where it covers no other name and no named place.

    `inches` is about the width of the view on the page.
    """
    scale = 72 * inches / (frame[2] - frame[0])
    size = scale * np.array([frame[2] - frame[0], frame[3] - frame[1]])
    places = {text: scale * (np.asarray(at) - frame[:2]) for text, at in names.items()}
    # Each is a centre and a half size, in points. The first is the scale bar.
    taken = [(size * [0.16, 0.05], np.array([size[0] * 0.14, 11]))]
    taken += [(at, np.array([3, 3])) for at in places.values()]
    angles = np.radians([90, 270, 0, 180, 45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 250, 290])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    for text, at in places.items():
        shown = shorten(text, 16)
        half = _NAME_POINTS * np.array([0.34 * len(shown) + 0.45, 0.6])
        offsets = np.vstack([directions * (half + gap) for gap in (6, 13, 21, 30, 42, 56)])
        spots = at + offsets
        centres, halves = (np.array(each) for each in zip(*taken, strict=True))
        clashes = (np.abs(spots[:, None] - centres) < half + halves).all(axis=2).sum(axis=1)
        outside = ((spots < half) | (spots > size - half)).any(axis=1)
        best = np.argmin(clashes + 10 * outside)
        taken.append((spots[best], half))
        line = {"arrowstyle": "-", "color": INK, "linewidth": 0.4, "shrinkA": 0, "shrinkB": 0}
        box = {"pad": 0.5, "facecolor": "none", "linewidth": 0}
        _text(axes, shown, names[text], offsets[best], arrowprops=line, bbox=box)
