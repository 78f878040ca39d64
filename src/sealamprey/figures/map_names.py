"""The view of a map, and names that fit in it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import patheffects
from matplotlib.axes import Axes

from sealamprey.figures.style import INK, shorten

#: West, south, east and north.
Frame = tuple[float, float, float, float]
_NAME_POINTS = 7.5
_HALO = [patheffects.withStroke(linewidth=2, foreground="white")]


def frame_around(
    points: np.ndarray, height_to_width: float | None = None, least_span: float = 400
) -> Frame:
    """With a margin, and of a shape that fits a page. The least span suits a map in metres."""
    low, high = points.min(axis=0), points.max(axis=0)
    width, height = np.maximum(1.14 * (high - low), least_span)
    shape = height_to_width or np.clip(height / width, 0.5, 1)
    width = max(width, height / shape)
    half = np.array([width, width * shape]) / 2
    west, south, east, north = np.concatenate([(low + high) / 2 - half, (low + high) / 2 + half])
    return west, south, east, north


def write(axes: Axes, text: str, at: Any, offset: Any, **more: Any) -> None:
    style: dict[str, Any] = {"ha": "center", "va": "center", "size": _NAME_POINTS} | more
    style |= {"textcoords": "offset points", "zorder": 10, "path_effects": _HALO}
    axes.annotate(text, tuple(at), tuple(offset), **style).set_in_layout(False)


def name(
    axes: Axes, frame: Frame, places: pd.DataFrame, inches: float, radii: Any = 3, most: int = 16
) -> None:
    """Put each name at the nearest spot where it covers no other name and no named place.

    `places` has an x and a y by name. `inches` is about the width of the view on the page, and
    `radii` are those of the places' marks, in points. A name has at most `most` characters.
    """
    scale = 72 * inches / (frame[2] - frame[0])
    size = scale * np.array([frame[2] - frame[0], frame[3] - frame[1]])
    points = scale * (places.to_numpy(float) - frame[:2])
    radii = np.broadcast_to(radii, len(points))
    # Each is a centre and a half size, in points. The first is the scale bar.
    taken = [(size * [0.16, 0.05], np.array([size[0] * 0.14, 11]))]
    taken += [(at, np.full(2, radius)) for at, radius in zip(points, radii, strict=True)]
    angles = np.radians([90, 270, 0, 180, 45, 135, 315, 225, 20, 160, 340, 200, 70, 110, 250, 290])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    for (text, place), at in zip(places.iterrows(), points, strict=True):
        shown = shorten(text, most)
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
        write(axes, shown, place, offsets[best], arrowprops=line, bbox=box)
